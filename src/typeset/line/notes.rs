//! Hangs footnotes on the lines that cite them, and splits those that no column can hold.

use crate::Result;
use crate::galley::Length;
use crate::tree::NodeId;
use crate::typeset::Setter;
use crate::typeset::area::Area;
use crate::typeset::stack::{Stack, Unit};

/// Adds each note to the line of `paragraph` that comes with it.
pub fn attach(setter: &Setter, notes: &[(usize, NodeId)], area: &Area, paragraph: &mut Stack) -> Result<()> {
    for &(line, node) in notes {
        let mut note = setter.stack(node, Area::new(area.page.width, area.page))?;
        note.marks.push((node, 0..note.units.len()));
        let citing = &mut paragraph.units[line];
        let height = note.height() + note.units.iter().map(|unit| unit.notes).sum();
        if citing.height + citing.notes + area.page.separator + height <= area.page.height
            || note.units.len() < 2
        {
            citing.notes += note.height();
            paragraph.absorb(note, line);
        } else {
            split(note, line, paragraph);
        }
    }
    Ok(())
}

/// The note's first line goes with its citation, and the others follow the paragraph as items of their own.
fn split(mut note: Stack, line: usize, paragraph: &mut Stack) {
    let first_added = paragraph.units.len();
    let mut units = std::mem::take(&mut note.units).into_iter();
    paragraph.units[line].notes += units.next().map_or(Length::ZERO, |first| first.height + first.notes);
    paragraph.units.extend(units.map(|unit| {
        let notes = (unit.before.space + unit.height + unit.notes).max(Length::ZERO);
        Unit { notes, ..Unit::new(unit.node, Length::ZERO, unit.text) }
    }));
    paragraph.adopt(note, |unit| if unit == 0 { line } else { first_added + unit - 1 });
}
