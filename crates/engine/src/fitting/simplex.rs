//! The simplex method of Nelder & Mead (1965), which needs no derivatives and accepts values of −∞.

/// A point and the function's value there.
pub type Vertex = (Vec<f64>, f64);

/// A function that returns `None` once it may not be evaluated any more.
pub type Objective<'a> = &'a mut dyn FnMut(&[f64]) -> Option<f64>;

const MAX_MOVES: usize = 5000;

/// Climbs from `start`. A simplex can collapse before the top, so the method restarts until it gains less than
/// `tolerance`. `sizes` has the first step in each coordinate, and a coordinate whose size is 0 stays fixed.
pub fn maximise(objective: Objective, start: Vec<f64>, sizes: &[f64], tolerance: f64) -> Option<Vertex> {
    let height = objective(&start)?;
    let mut best = (start, height);
    loop {
        let next = climb(objective, &best, sizes, tolerance)?;
        if next.1 <= best.1 + 10.0 * tolerance {
            return Some(next);
        }
        best = next;
    }
}

fn climb(objective: Objective, start: &Vertex, sizes: &[f64], tolerance: f64) -> Option<Vertex> {
    let mut vertex = |point: Vec<f64>| objective(&point).map(|height| (point, height));
    let mut simplex = vec![start.clone()];
    for (coordinate, size) in sizes.iter().enumerate().filter(|(_, size)| **size > 0.0) {
        let mut point = start.0.clone();
        point[coordinate] += size;
        simplex.push(vertex(point)?);
    }
    let along = |from: &[f64], to: &[f64], share: f64| {
        from.iter().zip(to).map(|(a, b)| a + share * (b - a)).collect()
    };
    let (last, mut level_moves) = (simplex.len() - 1, 0);
    for _ in 0..MAX_MOVES {
        simplex = numbers::sorted_by(simplex, |(_, height)| -height);
        // Vertices on opposite sides of the top can be level by chance, so one level simplex is not enough.
        level_moves = if simplex[0].1 <= simplex[last].1 + tolerance { level_moves + 1 } else { 0 };
        if last == 0 || level_moves > 2 {
            return simplex.into_iter().next();
        }
        let mean = |coordinate: usize| {
            simplex[..last].iter().map(|(point, _)| point[coordinate]).sum::<f64>() / last as f64
        };
        let (centre, worst): (Vec<f64>, _) = ((0..sizes.len()).map(mean).collect(), simplex[last].clone());
        let reflected = vertex(along(&centre, &worst.0, -1.0))?;
        simplex[last] = if reflected.1 > simplex[0].1 {
            Some(vertex(along(&centre, &worst.0, -2.0))?)
                .filter(|expanded| expanded.1 > reflected.1)
                .unwrap_or(reflected)
        } else if reflected.1 > simplex[last - 1].1 {
            reflected
        } else {
            let contracted =
                vertex(along(&centre, &worst.0, if reflected.1 > worst.1 { -0.5 } else { 0.5 }))?;
            if contracted.1 <= reflected.1.max(worst.1) {
                for other in 1..=last {
                    simplex[other] = vertex(along(&simplex[0].0, &simplex[other].0, 0.5))?;
                }
                continue;
            }
            contracted
        };
    }
    None
}
