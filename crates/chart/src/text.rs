//! Text on a sheet. `_{…}` is a subscript and `^{…}` a superscript.

use super::{Colour, Mark, Point, Sheet};

pub const FONT: &str = "\"Inter Variable\", Inter, Helvetica, Arial, sans-serif";
/// No text is set smaller, apart from scripts, so one zoom can make all of it fit for a projector.
pub const SMALLEST_TYPE: f64 = 12.0;
const SCRIPT_SIZE: f64 = 0.78;

/// The width of some text at a size, bold or not.
pub type Measure = fn(&str, f64, bool) -> f64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Align {
    Left,
    Centre,
    Right,
}

#[derive(Clone, Copy)]
pub struct Type {
    pub size: f64,
    pub colour: Colour,
    pub align: Align,
    pub is_bold: bool,
    pub is_upright: bool,
}

impl Type {
    pub fn small(colour: Colour) -> Self {
        Self { size: SMALLEST_TYPE, colour, align: Align::Left, is_bold: false, is_upright: false }
    }

    pub fn bold(self) -> Self {
        Self { is_bold: true, ..self }
    }

    pub fn sized(self, size: f64) -> Self {
        Self { size: size.max(SMALLEST_TYPE), ..self }
    }

    pub fn aligned(self, align: Align) -> Self {
        Self { align, ..self }
    }

    pub fn centred(self) -> Self {
        self.aligned(Align::Centre)
    }
}

/// The pieces of a text, each with how far it is lowered, in sizes.
fn pieces(mut text: &str) -> Vec<(&str, f64)> {
    let mut pieces = Vec::new();
    while let Some(start) = [text.find("_{"), text.find("^{")].into_iter().flatten().min()
        && let Some((script, rest)) = text[start + 2..].split_once('}')
    {
        pieces.extend([
            (&text[..start], 0.0),
            (script, if text[start..].starts_with('_') { 0.28 } else { -0.34 }),
        ]);
        text = rest;
    }
    pieces.push((text, 0.0));
    pieces.retain(|(piece, _)| !piece.is_empty());
    pieces
}

impl Sheet {
    pub fn text_width(&self, text: &str, style: Type) -> f64 {
        let width = |(piece, drop): (&str, f64)| {
            (self.measure)(piece, if drop == 0.0 { 1.0 } else { SCRIPT_SIZE } * style.size, style.is_bold)
        };
        pieces(text).into_iter().map(width).sum()
    }

    /// Writes text exactly as it is, as anything from a user must be.
    pub fn verbatim(&mut self, at: Point, text: &str, style: Type) {
        let Type { size, colour, align, is_bold, is_upright } = style;
        self.marks.push(Mark::Text { at, text: text.to_owned(), size, is_bold, is_upright, align, colour });
    }

    pub fn text(&mut self, at: Point, text: &str, style: Type) {
        if !text.contains('{') {
            return self.verbatim(at, text, style);
        }
        let mut along = self.start_of(text, style);
        for (piece, drop) in pieces(text) {
            let own = Type {
                size: if drop == 0.0 { 1.0 } else { SCRIPT_SIZE } * style.size,
                align: Align::Left,
                ..style
            };
            let across = drop * style.size;
            self.verbatim(
                if style.is_upright { (at.0 + across, at.1 - along) } else { (at.0 + along, at.1 + across) },
                piece,
                own,
            );
            along += self.text_width(piece, own);
        }
    }

    /// Text on a patch of paper, so that it can be read over other marks.
    pub fn label(&mut self, at: Point, text: &str, style: Type) {
        let (left, half_height) = (at.0 + self.start_of(text, style), 0.62 * style.size);
        let right = left + self.text_width(text, style);
        self.rect(
            (left - 3.0, at.1 - half_height),
            (right + 3.0, at.1 + half_height),
            self.theme.paper.faded(0.82),
        );
        self.text(at, text, style);
    }

    /// Broken at spaces into lines of at most this width.
    pub fn wrapped(&self, text: &str, width: f64, style: Type) -> Vec<String> {
        if self.text_width(text, style) <= width {
            return vec![text.to_owned()];
        }
        let mut lines: Vec<String> = Vec::new();
        for word in text.split(' ') {
            match lines.last_mut() {
                Some(line) if self.text_width(&format!("{line} {word}"), style) <= width => {
                    *line += &format!(" {word}")
                }
                _ => lines.push(word.to_owned()),
            }
        }
        lines
    }

    /// Lines of text in the middle of the sheet, for a panel with nothing to draw.
    pub fn message(&mut self, text: &str) {
        let style = Type::small(self.theme.muted).sized(13.0).centred();
        let lines = self.wrapped(text, self.width.min(480.0) - 90.0, style);
        for (index, line) in lines.iter().enumerate() {
            self.label(
                (
                    self.width / 2.0 + 16.0,
                    self.height / 2.0 + 18.0 * (index as f64 + 0.5 - lines.len() as f64 / 2.0),
                ),
                line,
                style,
            );
        }
    }

    fn start_of(&self, text: &str, style: Type) -> f64 {
        match style.align {
            Align::Left => 0.0,
            Align::Centre => -0.5 * self.text_width(text, style),
            Align::Right => -self.text_width(text, style),
        }
    }
}
