//! Sorting, counting and picking among lists.

/// The items in rising order of their keys, ties keeping their order. Every sort goes through here, since each
/// copy of the library's sort adds some kilobytes to the download.
pub fn sorted_by<T>(items: impl IntoIterator<Item = T>, key: impl Fn(&T) -> f64) -> Vec<T> {
    let mut items: Vec<Option<T>> = items.into_iter().map(Some).collect();
    let order = order_of(&items.iter().flatten().map(key).collect::<Vec<_>>());
    order.into_iter().filter_map(|(_, index)| items[index as usize].take()).collect()
}

/// The keys in rising order, each with its index.
#[inline(never)]
pub fn order_of(keys: &[f64]) -> Vec<(f64, u32)> {
    let mut order: Vec<(f64, u32)> = keys.iter().copied().zip(0..).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    order
}

/// The total up to and including each count.
pub fn running_totals(counts: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut total = 0;
    counts
        .into_iter()
        .map(|count| {
            total += count;
            total
        })
        .collect()
}

/// `wanted` indices from the first to the last, or all of them if there are no more.
pub fn evenly_spaced(count: usize, wanted: usize) -> impl Iterator<Item = usize> + Clone {
    let taken = count.min(wanted);
    (0..taken).map(move |slot| (slot as u64 * (count as u64 - 1) / (taken as u64 - 1).max(1)) as usize)
}

/// A place from 0 to 1 for each index. The golden ratio spreads any run of them evenly.
pub fn scattered(index: usize) -> f64 {
    (0.5 + 0.618_034 * index as f64).fract()
}

/// How often `item` appears in a rising list.
pub fn times_in(item: u32, rising: &[u32]) -> u32 {
    let before = |bound: u32| rising.partition_point(|&other| other < bound) as u32;
    before(item + 1) - before(item)
}
