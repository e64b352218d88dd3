//! Times the scenes given as arguments, natively. `npm run bench` calls it, and reads a line of milliseconds for each.

fn main() -> Result<(), particlescope::SceneError> {
    for json in std::env::args().filter(|argument| argument.starts_with('{')) {
        let scene = particlescope::Scene::from_json(&json)?;
        let mut times = Vec::new();
        for _ in 0..3 {
            let start = std::time::Instant::now();
            std::hint::black_box(particlescope::run(&scene)?);
            times.push(1000.0 * start.elapsed().as_secs_f64());
        }
        times.sort_by(f64::total_cmp);
        println!("{}", times[1]);
    }
    Ok(())
}
