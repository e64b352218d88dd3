//! A chart's title and keys, flowing over as many rows as they need.

use super::{Colour, Key, Sheet, Type};

pub const ROW: f64 = 18.0;

pub struct Heading {
    pub title: String,
    pub colour: Option<Colour>,
    pub keys: Vec<Key>,
    pub least_rows: usize,
}

impl Heading {
    /// Returns how many rows it takes.
    pub fn draw(&self, sheet: &mut Sheet, start: f64) -> usize {
        let style = Type::small(self.colour.unwrap_or(sheet.theme.ink)).bold();
        let (room, middle) = (sheet.width - start - 2.0, |row: usize| 11.0 + row as f64 * ROW);
        let style =
            style.sized(
                (style.size * room / sheet.text_width(&self.title, style) - 0.1)
                    .min(if self.colour.is_some() { 15.0 } else { 13.5 }),
            );
        let (mut row, mut x) = (0, start);
        for (index, line) in sheet.wrapped(&self.title, room, style).iter().enumerate() {
            sheet.text((start, middle(index)), line, style);
            (row, x) = (index, start + sheet.text_width(line, style) + 16.0);
        }
        let keys_width: f64 = self.keys.iter().map(|key| key.width(sheet)).sum();
        if !self.keys.is_empty()
            && (self.colour.is_some()
                || start + keys_width < sheet.width
                    && (self.least_rows > row + 1 || x + keys_width > sheet.width))
        {
            (row, x) = (row + 1, start);
        }
        for key in &self.keys {
            if x > start && x + key.width(sheet) > sheet.width + 6.0 {
                (row, x) = (row + 1, start);
            }
            key.draw(sheet, (x, middle(row)));
            x += key.width(sheet);
        }
        self.least_rows.max(row + 1)
    }
}
