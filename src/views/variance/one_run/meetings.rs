//! The tree with the pairs of lineages behind one bar lit.

use crate::display::column_width;
use crate::filter_run::Node;
use crate::views::variance::snapshot::{BAR, VarianceSnapshot};
use chart::{Axis, ChartSpec, Disc, Glyph, Key, Mark, Pen, Sheet, Thread, Type};
use numbers::Extent;
use numbers::text::{count, counted};

/// Up to this many nodes, the extinct ones are drawn too.
const MOST_WITH_EXTINCT: usize = 600;

pub fn draw(snapshot: &VarianceSnapshot, sheet: &mut Sheet) {
    if snapshot.schedule().stride > 1 {
        return sheet
            .message("This picture needs every step, so it is drawn only for series of up to 1,000 steps.");
    }
    let (Some(pedigree), Some(generation), theme) =
        (snapshot.pedigree(), snapshot.chosen_generation(), sheet.theme)
    else {
        return;
    };
    let (columns, most) = (&pedigree.columns, snapshot.settings.particles.most() as f64);
    let indices = Axis::whole_numbers(Extent::new(0.4, most + 0.6).padded(0.02), "particle index")
        .ticks_within(Extent::new(1.0, most));
    let mut chart = ChartSpec::new(
        format!("The pairs of lineages that first meet at p = {}", generation.start),
        snapshot.time_axis(),
        indices,
    )
    .key(Key::glyph(Glyph::Ring, theme.ink, "where they meet"))
    .key(Key::families("by Eve: theirs bold, others faint"))
    .key(Key::line(Pen::solid(theme.extinct, 1.2), "extinct"))
    .key((!pedigree.is_whole).then(|| {
        Key::note(format!("a sample of {}", counted(columns[columns.len() - 1].1.len(), "particle")))
    }))
    .tall()
    .draw(sheet);
    let (width, row) = (column_width(snapshot, &chart), chart.area.height() / most);
    let is_numbered = width >= 19.0 && row >= 16.0;
    let radius =
        if is_numbered { (0.46 * row.min(width)).min(17.0) } else { (0.3 * row.min(width)).clamp(1.2, 4.0) };
    let shaded = [
        generation.start as f64 - 0.4_f64.min(34.0 / width),
        generation.end as f64 - 1.0 + 0.4_f64.min(34.0 / width),
    ];
    chart.bar((shaded[0], chart.y.extent.low), (shaded[1], chart.y.extent.high), theme.estimate.faded(0.09));
    let meeting_column = pedigree.column_of(&generation);
    let pairs = meeting_column.map(|column| pedigree.pairs_meeting_in(column)).unwrap_or_default();
    chart.enter_as(["ancestor's index", "pairs"]);
    let ancestors = meeting_column.into_iter().flat_map(|column| &columns[column].1);
    chart.enter(
        "pairs that meet",
        ancestors
            .zip(&pairs)
            .filter(|(node, _)| node.descendants > 0)
            .map(|(node, &pairs)| (f64::from(node.index + 1), pairs as f64)),
    );
    let has_extinct = columns.iter().map(|(_, nodes)| nodes.len()).sum::<usize>() <= MOST_WITH_EXTINCT;
    let (mut threads, mut discs, mut rings, mut numbers) =
        ([Vec::new(), Vec::new()], Vec::new(), Vec::new(), Vec::new());
    let mut lit_parents: Vec<bool> = Vec::new();
    for (column, (frame, nodes)) in columns.iter().enumerate() {
        let place = |frame: usize, node: &Node| chart.place((frame as f64, f64::from(node.index + 1)));
        let is_meeting = meeting_column == Some(column);
        let follows_lit = |node: &Node| node.descendants > 0 && lit_parents.get(node.parent) == Some(&true);
        let lit: Vec<bool> = nodes
            .iter()
            .enumerate()
            .map(|(slot, node)| if is_meeting { pairs[slot] > 0 } else { follows_lit(node) })
            .collect();
        for (node, &is_lit) in nodes.iter().zip(&lit).filter(|(node, _)| has_extinct || node.descendants > 0)
        {
            let (at, own) = (place(*frame, node), snapshot.eve_colour(theme, node.eve));
            let grey = if node.descendants > 0 {
                own.towards(theme.paper, 0.5)
            } else {
                theme.extinct.towards(theme.paper, 0.5)
            };
            if let Some((frame, parents)) = column.checked_sub(1).map(|previous| &columns[previous]) {
                let (colour, width) =
                    if follows_lit(node) { (own, if most > 32.0 { 1.5 } else { 2.6 }) } else { (grey, 1.1) };
                let thread = chart
                    .area
                    .clip(place(*frame, &parents[node.parent]), at)
                    .map(|(from, to)| Thread { from, to, width, colour });
                threads[usize::from(follows_lit(node))].extend(thread);
            }
            if chart.area.contains(at) && (is_lit || radius > 1.5) {
                discs.push(Disc {
                    at,
                    radius,
                    colour: if is_lit {
                        own
                    } else {
                        grey.towards(theme.paper, 0.45 * f64::from(is_numbered))
                    },
                });
                rings.extend((is_meeting && is_lit).then_some((at, radius + 2.5)));
                numbers.extend(is_numbered.then_some((
                    at,
                    node.eve,
                    if is_lit { theme.paper } else { theme.muted },
                )));
            }
        }
        lit_parents = lit;
    }
    chart.sheet.marks.extend([Mark::Threads(threads.concat()), Mark::Discs(discs)]);
    chart.sheet.glyphs(Glyph::Ring, theme.ink, rings);
    for ((x, y), eve, colour) in numbers {
        chart.sheet.text(
            (x, y + 0.5),
            &count(eve + 1),
            Type::small(colour).sized((1.25 * radius).min(16.0)).bold().centred(),
        );
    }
    let hovered = chart
        .pointer_value()
        .map(|(time, _)| time.round() as usize)
        .filter(|&frame| frame <= columns[columns.len() - 1].0);
    if let Some(frame) = hovered {
        chart.sheet.handle = Some(BAR.at([frame, 0]));
        chart.tell_at(frame as f64, format!("Click for the pairs that meet at p = {frame}"));
    }
}
