//! A document that has been read: the way from a file to a galley.

use std::path::{Path, PathBuf};

use crate::assemble::Occupancy;
use crate::choose::vary::{self, Candidate, PictureHeights};
use crate::choose::{self, ChoiceOptions, Notice};
use crate::galley::{Galley, Pagination, Rules};
use crate::read::{self, DefaultPage, Format, Margins, Paper, Source};
use crate::threads::on_deep_stack;
use crate::tree::Tree;
use crate::typeset::{Answers, Questions};
use crate::{Error, Result, typeset};

/// How to read and typeset a document. Start from the default and set the fields that you need.
///
/// ```
/// # use keepsat::{Document, InputOptions, Rules};
/// let mut options = InputOptions::default();
/// options.rules = Some(Rules::load("css-2011")?);
/// let galley = Document::from_bytes("a.html", "<p>Text</p>", &options)?.typeset()?;
/// assert_eq!(galley.parts().rules.name(), "css-2011");
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct InputOptions {
    /// The order of tiers, if not the one that goes with the document's format.
    pub rules: Option<Rules>,
    /// The user's own CSS files, for HTML.
    pub stylesheets: Vec<PathBuf>,
    /// The paper for HTML, where no `@page` rule gives a size.
    pub paper: Option<Paper>,
    /// The page margins for HTML, where no `@page` rule gives them.
    pub margins: Option<Margins>,
    /// Fonts and hyphenation.
    pub typesetting: typeset::Options,
    /// What a pagination may choose beyond its breaks.
    pub choices: ChoiceOptions,
}

impl InputOptions {
    pub(crate) fn reading(&self) -> read::Options {
        read::Options { stylesheets: self.stylesheets.clone(), page: self.page() }
    }

    pub(crate) fn page(&self) -> DefaultPage {
        DefaultPage { paper: self.paper, margins: self.margins }
    }
}

/// An XSL-FO, HTML, flow object tree or galley file, parsed.
///
/// ```
/// # use keepsat::{Document, InputOptions, Status};
/// let document = Document::open("corpus/manual.fo", &InputOptions::default())?;
/// let solution = keepsat::solve(&document.typeset()?, &Default::default())?;
/// assert_eq!(solution.status, Status::Optimal);
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone)]
pub struct Document {
    source: Source,
    content: Content,
    options: InputOptions,
}

#[derive(Clone)]
enum Content {
    Tree(Box<Tree>),
    Galley(Box<Galley>),
}

impl Document {
    /// Reads the file at `path`, or standard input if it is `-`. The content tells the format.
    ///
    /// ```
    /// # use keepsat::Document;
    /// let document = Document::open("corpus/four-lines.json", &Default::default())?;
    /// assert_eq!(document.typeset()?.parts().items.len(), 4);
    /// # Ok::<(), keepsat::Error>(())
    /// ```
    pub fn open(path: impl AsRef<Path>, options: &InputOptions) -> Result<Self> {
        Self::from_source(read::load(path.as_ref())?, options)
    }

    /// Reads a document from memory. `name` stands for it in places and messages.
    ///
    /// ```
    /// # use keepsat::Document;
    /// let document = Document::from_bytes("a.html", "<p>Text</p>", &Default::default())?;
    /// assert_eq!(document.typeset()?.parts().source, "a.html");
    /// # Ok::<(), keepsat::Error>(())
    /// ```
    pub fn from_bytes(name: &str, bytes: impl Into<Vec<u8>>, options: &InputOptions) -> Result<Self> {
        Self::from_source(Source::from_bytes(name, None, bytes.into())?, options)
    }

    /// Takes a galley as a document, as if it had been read from its JSON.
    ///
    /// ```
    /// # use keepsat::parts::{Item, Length, Master};
    /// # use keepsat::{Document, GalleyBuilder};
    /// let mut builder = GalleyBuilder::new(Master::new(Length::points(30)));
    /// builder.push(Item::new(Length::points(10)));
    /// let document = Document::from_galley(&builder.build()?, &Default::default())?;
    /// assert_eq!(keepsat::compare([document], &Default::default())?.rows[0].document, "galley");
    /// # Ok::<(), keepsat::Error>(())
    /// ```
    pub fn from_galley(galley: &Galley, options: &InputOptions) -> Result<Self> {
        galley.check()?;
        let mut json = Vec::new();
        galley.write_json(&mut json).map_err(|cause| Error::io(&galley.source, cause))?;
        Self::from_bytes(&galley.source, json, options)
    }

    pub(crate) fn from_source(source: Source, options: &InputOptions) -> Result<Self> {
        options.choices.queries()?;
        let content = if source.format() == Format::Galley {
            let mut galley = Galley::from_json(source.text(), source.name())?;
            galley.remarks.warnings.extend_from_slice(source.warnings());
            Content::Galley(Box::new(galley))
        } else {
            let reading = options.reading();
            Content::Tree(Box::new(on_deep_stack(|| read::parse(&source, &reading))?))
        };
        Ok(Self { source, content, options: options.clone() })
    }

    /// Sets the document in lines with the built-in typesetter.
    ///
    /// ```
    /// # use keepsat::Document;
    /// let galley = Document::from_bytes("a.html", "<p>One<br>Two</p>", &Default::default())?.typeset()?;
    /// assert_eq!(galley.parts().items[1].text, "Two");
    /// # Ok::<(), keepsat::Error>(())
    /// ```
    pub fn typeset(&self) -> Result<Galley> {
        Ok(self.typeset_with_occupancy()?.0)
    }

    /// The same, with the items of each node. A galley file has no nodes.
    pub(crate) fn typeset_with_occupancy(&self) -> Result<(Galley, Occupancy)> {
        let _step = crate::progress::step("typesetting");
        let tree = match &self.content {
            Content::Tree(tree) => tree,
            Content::Galley(galley) => {
                let occupancy = Occupancy::default();
                return Ok((self.finish(Galley::clone(galley), &occupancy)?, occupancy));
            }
        };
        let candidates = if self.options.choices.vary { vary::candidates(tree) } else { Vec::new() };
        let steps = self.options.rules.as_ref().map(Rules::variant_steps).unwrap_or_default();
        let (galley, occupancy, answers) = self.ask(&vary::questions(&candidates, &steps.of_paragraphs()))?;
        let mut galley = self.finish(galley, &occupancy)?;
        if !candidates.is_empty() {
            vary::add_built_in(tree, &occupancy, &candidates, answers, &mut galley);
            galley.check()?;
        }
        Ok((galley, occupancy))
    }

    /// The sizes of the pictures among `candidates` in `galley`. A formatter does not tell them, so the typesetter is asked.
    pub(crate) fn picture_sizes(
        &self,
        candidates: &[Candidate],
        galley: &Galley,
        occupancy: &Occupancy,
    ) -> Result<Answers> {
        let questions = vary::questions(candidates, &[]);
        if questions.pictures.is_empty() {
            return Ok(Answers::default());
        }
        let (own, own_occupancy, mut answers) = self.ask(&questions)?;
        let own_heights = PictureHeights::new(candidates, &own, &own_occupancy);
        PictureHeights::new(candidates, galley, occupancy).correct(&own_heights, &mut answers);
        Ok(answers)
    }

    fn ask(&self, questions: &Questions) -> Result<(Galley, Occupancy, Answers)> {
        typeset::typeset_and_answer(self.tree()?, &self.options.typesetting, questions)
    }

    /// Checks a galley made from this document, and gives it the rules and the choices that the user asked for.
    pub(crate) fn finish(&self, mut galley: Galley, occupancy: &Occupancy) -> Result<Galley> {
        match &self.content {
            Content::Tree(tree) => {
                choose::annotate(&self.source, tree, occupancy, &self.options.choices, &mut galley)?
            }
            Content::Galley(_) => choose::annotate_stored(&self.options.choices, &mut galley),
        }
        if let Some(rules) = &self.options.rules {
            galley.rules = rules.clone();
        }
        galley.check()?;
        Ok(galley)
    }

    /// What a reader would complain of in `pagination`, of which a formatter may have printed more `pages`.
    pub(crate) fn notices(
        &self,
        galley: &Galley,
        occupancy: &Occupancy,
        pagination: &Pagination,
        pages: u32,
    ) -> Result<Vec<Notice>> {
        let origin = self.tree().ok().map(|tree| choose::Origin { source: &self.source, tree, occupancy });
        choose::notices(origin, galley, pagination, pages)
    }

    /// The rules that apply unless the user names others: those of the format, or those stored in a galley.
    pub(crate) fn default_rules(&self) -> Rules {
        match &self.content {
            Content::Tree(tree) => tree.dialect.rules(),
            Content::Galley(galley) => galley.rules.clone(),
        }
    }

    pub(crate) fn with_choices(mut self, choices: ChoiceOptions) -> Self {
        self.options.choices = choices;
        self
    }

    pub(crate) fn source(&self) -> &Source {
        &self.source
    }

    /// The files that it was read from and with, which an output must not replace.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        let named = self.options.stylesheets.iter().chain(&self.options.typesetting.fonts);
        self.source.path().into_iter().chain(named.map(PathBuf::as_path))
    }

    pub(crate) fn options(&self) -> &InputOptions {
        &self.options
    }

    /// The box tree, which a galley file does not have.
    pub(crate) fn tree(&self) -> Result<&Tree> {
        match &self.content {
            Content::Tree(tree) => Ok(tree),
            Content::Galley(_) => Err(Error::input(
                self.source.name(),
                "this is a galley, but the document that it was made from is needed",
            )),
        }
    }
}
