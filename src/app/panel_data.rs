//! The numbers that a panel draws, as a table and as CSV.

use super::Screen;
use super::export::{plain_text, row};
use crate::display::{Table, distinct};
use chart::{DisplayList, PlotData, Theme};
use numbers::text::{count, plain, significant};
use serde_json::json;

/// Writes a number so that a spreadsheet reads it as one, and any other text without its marks of subscripts.
fn cell_for_file(text: &str) -> String {
    let number = text.replace('−', "-").replace(',', "");
    if number.parse::<f64>().is_ok() { number } else { plain_text(text) }
}

impl Screen<'_> {
    fn plot_data(&self, panel: usize, playhead: f64) -> PlotData {
        let mut display = DisplayList::new(900.0, 500.0, Theme::get(false), |_, _, _| 0.0);
        display.plot_data = Some(PlotData::default());
        let mut plot_data = self.draw_panel(panel, playhead, display).plot_data.unwrap_or_default();
        // A strip's title is the label of its vertical axis.
        plot_data
            .labels
            .iter_mut()
            .filter(|label| label.is_empty())
            .for_each(|label| label.clone_from(&plot_data.title));
        plot_data
    }

    /// Returns the numbers drawn in one panel, up to a few hundred of each series.
    pub fn panel_table(&self, panel: usize, playhead: f64) -> Table {
        const MAX_EACH: usize = 300;
        let plot_data = self.plot_data(panel, playhead);
        let PlotData { title, labels: [across, up], entries, .. } = &plot_data;
        let format_number =
            |value: f64| if value.fract() == 0.0 { plain(value) } else { significant(value, 5) };
        let place = |x: f64| plot_data.category_at(x).map_or_else(|| format_number(x), str::to_owned);
        let mut rows = Vec::new();
        for name in distinct(entries.iter().map(|(name, _)| name)) {
            let points = entries.iter().filter(|(series, _)| series == name);
            rows.extend(
                points
                    .clone()
                    .take(MAX_EACH)
                    .map(|(_, (x, y))| vec![name.clone(), place(*x), format_number(*y)]),
            );
            let more = points.skip(MAX_EACH).count();
            rows.extend((more > 0).then(|| vec![format!("{} more rows are in the CSV", count(more))]));
        }
        Table { header: [title, across, up].map(String::clone).into(), rows }
    }

    /// Returns the report's tables as CSV, with an empty line between them.
    pub fn tables_csv(&self, playhead: f64) -> String {
        let line = |cells: &Vec<String>| {
            let cells: Vec<String> = cells.iter().map(|cell| cell_for_file(cell)).collect();
            row(&cells.iter().map(String::as_str).collect::<Vec<_>>())
        };
        let csv =
            |table: &Table| [&table.header].into_iter().chain(&table.rows).map(line).collect::<String>();
        self.report(playhead).tables.iter().map(csv).collect::<Vec<_>>().join("\r\n")
    }

    pub fn panel_csv(&self, panel: usize, playhead: f64) -> String {
        let plot_data = self.plot_data(panel, playhead);
        let PlotData { labels, entries, .. } = &plot_data;
        let place = |x: f64| plot_data.category_at(x).map_or_else(|| json!(x).to_string(), plain_text);
        let rows =
            entries.iter().map(|(name, (x, y))| row(&[&plain_text(name), &place(*x), &json!(y).to_string()]));
        row(&["series", &plain_text(&labels[0]), &plain_text(&labels[1])]) + &rows.collect::<String>()
    }
}
