//! Finds the face for a family name: the document's own, the user's, the standard ones, or an installed one.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use fontdb::{Database, ID, Query};
use rustc_hash::FxHashMap;

use super::Face;
use super::base14::Family;
use crate::tree::{Dialect, Font, FontFace, Tree};
use crate::typeset::Options;
use crate::{Error, Result};

/// Installed families that stand in for a name, best first, much as fontconfig has them.
const STAND_INS: [(&[&str], Family, &[&str]); 6] = [
    (
        &["serif", "ui-serif"],
        Family::Times,
        &["Noto Serif", "DejaVu Serif", "Times New Roman", "Liberation Serif"],
    ),
    (
        &["sans-serif", "sans", "system-ui", "ui-sans-serif", "cursive", "fantasy"],
        Family::Helvetica,
        &["Noto Sans", "DejaVu Sans", "Arial", "Liberation Sans"],
    ),
    (
        &["monospace", "mono", "ui-monospace"],
        Family::Courier,
        &["Noto Sans Mono", "DejaVu Sans Mono", "Courier New", "Liberation Mono"],
    ),
    (&["times", "times new roman", "iso-serif"], Family::Times, &["Times New Roman", "Liberation Serif"]),
    (&["helvetica", "arial", "iso-sanserif"], Family::Helvetica, &["Arial", "Liberation Sans"]),
    (&["courier", "courier new", "iso-monospace"], Family::Courier, &["Courier New", "Liberation Mono"]),
];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Standard(Family, bool, bool),
    Declared(usize),
    Given(ID),
    Installed(ID),
}

pub struct Library<'a> {
    dialect: Dialect,
    declared: &'a [FontFace],
    given: Database,
    /// `None` if the user turned them off. The scan is slow, so it waits for a font that needs it.
    installed: Option<OnceLock<Database>>,
    faces: Mutex<FxHashMap<Key, Option<Arc<Face>>>>,
    rescues: Mutex<FxHashMap<char, Option<Arc<Face>>>>,
}

impl<'a> Library<'a> {
    pub fn new(tree: &'a Tree, options: &Options) -> Result<Self> {
        let mut given = Database::new();
        for path in &options.fonts {
            let before = given.len();
            match path.metadata().map_err(|cause| Error::io(path, cause))? {
                found if found.is_dir() => given.load_fonts_dir(path),
                found if found.is_file() => {
                    given.load_font_file(path).map_err(|cause| Error::io(path, cause))?
                }
                _ => {}
            }
            if given.len() == before {
                return Err(Error::input(path.display(), "no TrueType or OpenType font is there"));
            }
        }
        let installed = (!options.no_system_fonts).then(OnceLock::new);
        let (faces, rescues) = Default::default();
        Ok(Self { dialect: tree.dialect, declared: &tree.fonts, given, installed, faces, rescues })
    }

    /// The face of the family `name` that is nearest to the font's weight and posture.
    pub fn find(&self, name: &str, font: &Font) -> Option<Arc<Face>> {
        let standard = |family| self.load(Key::Standard(family, font.weight > 500, font.italic));
        let installed = |name: &str| self.load(Key::Installed(query(self.installed()?, name, font)?));
        let stand_in =
            STAND_INS.iter().find(|(names, ..)| names.iter().any(|known| known.eq_ignore_ascii_case(name)));
        let own =
            self.declared(name, font).or_else(|| self.load(Key::Given(query(&self.given, name, font)?)));
        own.or_else(|| match (self.dialect, stand_in) {
            (Dialect::Css, Some((_, family, others))) => installed(name)
                .or_else(|| others.iter().find_map(|name| installed(name)))
                .or_else(|| standard(*family)),
            (Dialect::Css, None) => installed(name),
            (Dialect::Dsssl, Some((_, family, _))) => standard(*family),
            _ => Family::named(name).map_or_else(|| installed(name), standard),
        })
    }

    /// Any face that has `character`. Only a browser looks through every installed font for one.
    pub fn rescue(&self, character: char) -> Option<Arc<Face>> {
        let search = |database: &Database| {
            let has = |data: &[u8], index| ttf_parser::Face::parse(data, index).ok()?.glyph_index(character);
            let mut faces: Vec<_> = database.faces().collect();
            faces.sort_by_key(|face| {
                (face.style != fontdb::Style::Normal, face.weight.0.abs_diff(400), &face.post_script_name)
            });
            faces
                .into_iter()
                .map(|face| face.id)
                .find(|&id| database.with_face_data(id, has).flatten().is_some())
        };
        let installed =
            || search(self.installed().filter(|_| self.dialect == Dialect::Css)?).map(Key::Installed);
        let mut rescues = self.rescues.lock().unwrap_or_else(PoisonError::into_inner);
        let found = || self.load(search(&self.given).map(Key::Given).or_else(installed)?);
        rescues.entry(character).or_insert_with(found).clone()
    }

    fn declared(&self, name: &str, font: &Font) -> Option<Arc<Face>> {
        let family =
            self.declared.iter().enumerate().filter(|(_, face)| face.family.eq_ignore_ascii_case(name));
        let mut faces: Vec<_> = family.collect();
        faces.sort_by_key(|(_, face)| (face.italic != font.italic, face.weight.abs_diff(font.weight)));
        faces.into_iter().find_map(|(at, _)| self.load(Key::Declared(at)))
    }

    fn installed(&self) -> Option<&Database> {
        Some(self.installed.as_ref()?.get_or_init(|| {
            let mut database = Database::new();
            database.load_system_fonts();
            database
        }))
    }

    fn load(&self, key: Key) -> Option<Arc<Face>> {
        let parse = |data: &[u8], index| Face::parse(data, index, self.dialect);
        let read = || match key {
            Key::Standard(family, bold, italic) => Some(family.face(bold, italic)),
            Key::Declared(at) => parse(
                &crate::read::read_file(Some(&self.declared[at].path).filter(|path| path.is_file())?).ok()?,
                0,
            ),
            Key::Given(id) => self.given.with_face_data(id, parse)?,
            Key::Installed(id) => self.installed()?.with_face_data(id, parse)?,
        };
        let mut faces = self.faces.lock().unwrap_or_else(PoisonError::into_inner);
        faces.entry(key).or_insert_with(|| read().map(Arc::new)).clone()
    }
}

fn query(database: &Database, name: &str, font: &Font) -> Option<ID> {
    let mut families = database.faces().flat_map(|face| &face.families);
    let (spelling, _) = families.find(|(family, _)| family.eq_ignore_ascii_case(name))?;
    database.query(&Query {
        families: &[fontdb::Family::Name(spelling)],
        weight: fontdb::Weight(font.weight),
        style: if font.italic { fontdb::Style::Italic } else { fontdb::Style::Normal },
        ..Query::default()
    })
}
