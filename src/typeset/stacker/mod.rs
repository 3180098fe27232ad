//! Stacks blocks one below another, and works out what each joint costs, broken and unbroken.

mod anchors;
mod overflow;
mod passage;

use smallvec::SmallVec;

use self::passage::Passage;
use super::Setter;
use super::area::{Area, Bounds};
use crate::assemble::{Joint, Layer, Stack, Unit, at_edge, measure};
use crate::galley::{Band, Length};
use crate::tree::{Dialect, Edge, Kind, NodeId, Space};

/// An empty box is cut into at most this many items.
const MOST_FILLERS: i64 = 100;

pub struct Stacker<'a> {
    setter: &'a Setter<'a>,
    pub stack: Stack,
    frames: Vec<Frame>,
    /// The borders and padding that the frames with content repeat at a break: before it, and after it.
    repeated: (Length, Length),
    /// How many frames have content.
    started: usize,
    /// The layers since the last unit, in order, on each side of where a break would fall.
    leaving: Vec<Layer>,
    entering: Vec<Layer>,
    /// The unbroken height so far.
    depth: Length,
    /// The number of columns of the last unit, and of the next.
    bands: (Band, Band),
    /// Whether the next unit starts a flow.
    fresh: bool,
    /// The units of empty boxes since the last that has content. Margins collapse through them, so
    /// what a break before one costs is known only once that content comes.
    empty: Vec<EmptyBox>,
    /// What has come since a float that the text has not yet passed.
    passage: Option<Passage>,
    /// How far `depth` lies below the end of the last unit, which after a float it need not match.
    lead: Length,
    /// How often units have been added.
    additions: usize,
    /// The page floats that have no line before them, and so go with the next.
    unanchored: Vec<(NodeId, Stack)>,
}

struct EmptyBox {
    unit: usize,
    keeps_margins: bool,
}

/// An open block.
struct Frame {
    node: NodeId,
    area: Area,
    /// `additions` at its start.
    first: usize,
    /// The length of `entering` at its content's top, until it has content.
    layers: usize,
    /// The depth of its content's top, once it has content.
    top: Length,
    /// `repeated` without it.
    outer: (Length, Length),
}

impl<'a> Stacker<'a> {
    pub fn new(setter: &'a Setter) -> Self {
        Self {
            setter,
            stack: Stack::default(),
            frames: Vec::new(),
            repeated: Default::default(),
            started: 0,
            leaving: Vec::new(),
            entering: Vec::new(),
            depth: Length::ZERO,
            bands: (Band::Master, Band::Master),
            fresh: true,
            empty: Vec::new(),
            passage: None,
            lead: Length::ZERO,
            additions: 0,
            unanchored: Vec::new(),
        }
    }

    fn dialect(&self) -> Dialect {
        self.setter.tree.dialect
    }

    /// Where units go: beside the floats, if there are any.
    fn text(&mut self) -> &mut Stack {
        self.passage.as_mut().map_or(&mut self.stack, |passage| &mut passage.text)
    }

    /// The depth at which the next unit would start, after one more margin.
    pub fn position(&self, margin: Length) -> Length {
        let margin = Layer::Space(Space { optimum: margin.into(), ..Space::default() });
        self.depth + measure(self.dialect(), &[&self.leaving[..], &self.entering, &[margin]].concat()).0
    }

    /// Starts a block within `area`.
    pub fn open(&mut self, node: NodeId, area: Area) {
        let style = self.setter.tree.style(node);
        self.text().after.forced |= style.breaks.before.is_some();
        self.entering.extend(space(style.space_before, &area));
        self.entering.extend(self.fence(node, &style.before, &area));
        let (first, layers) = (self.additions, self.entering.len());
        self.frames.push(Frame { node, area, first, layers, top: Length::ZERO, outer: self.repeated });
    }

    pub fn close(&mut self) {
        let Some(&Frame { node, area, first, .. }) = self.frames.last() else { return };
        let style = self.setter.tree.style(node);
        self.contain_floats();
        self.fill(node, &area);
        let empty = self.started < self.frames.len();
        if self.dialect() == Dialect::Css && self.additions == first {
            self.add_empty_box(node);
        }
        if !empty {
            self.leaving.append(&mut self.entering);
            self.started -= 1;
        }
        if let Some(Frame { outer, .. }) = self.frames.pop().filter(|_| !empty) {
            self.repeated = outer;
        }
        let layers = self.fence(node, &style.after, &area).into_iter().chain(space(style.space_after, &area));
        (if empty { &mut self.entering } else { &mut self.leaving }).extend(layers);
        self.text().after.forced |= style.breaks.after.is_some();
    }

    /// CSS allows a break on each side of an empty box.
    fn add_empty_box(&mut self, node: NodeId) {
        let keeps_margins = self.keeps_margins();
        let unit = self.text().units.len();
        self.empty.push(EmptyBox { unit, keeps_margins });
        let mut unit = Unit::new(node, Length::ZERO, Box::default());
        unit.before =
            Joint { band: self.next_band(), closing: self.costs(false).closing, ..Joint::default() };
        self.additions += 1;
        self.anchor_waiting(&mut unit);
        self.text().append(Stack::of(unit));
    }

    /// Gives the innermost block the height that it asks for, and an item if it must have one.
    fn fill(&mut self, node: NodeId, area: &Area) {
        let (tree, bounds) = (self.setter.tree, self.heights(node, area));
        let style = tree.style(node);
        if self.started < self.frames.len() {
            // In FOP even an empty block is an area, which parts the spaces around it.
            let edges = style.before.thickness(area.width()) + style.after.thickness(area.width());
            if tree.dialect == Dialect::Xsl || !(bounds.least + edges).is_zero() {
                self.add_filler(node, bounds.least, area);
            }
        } else if let Some(frame) =
            self.frames.last().filter(|_| bounds.most.is_some() || !bounds.least.is_zero())
        {
            let mut inner = [&self.leaving[..], &self.entering[..]].concat();
            // Under a mere minimum height, the last margins still collapse through the box's lower edge.
            let open_below = bounds.most.is_none() && self.fence(node, &style.after, area).is_none();
            let passing =
                inner.iter().rev().take_while(|layer| open_below && matches!(layer, Layer::Space(_))).count();
            let passing = inner.split_off(inner.len() - passing);
            let natural = self.depth - frame.top + measure(tree.dialect, &inner).0;
            let missing = bounds.settle(natural) - natural;
            if missing > Length::ZERO {
                inner.push(Layer::Fence(Length::ZERO));
                (self.leaving, self.entering) = (inner, Vec::new());
                self.add_filler(node, missing, area);
                self.leaving = passing;
            } else if missing < Length::ZERO {
                self.overflow(node, area, natural, -missing);
            }
        }
    }

    /// Tables and images see to their own height, and FOP lets a container without a fixed one take its content's.
    fn heights(&self, node: NodeId, area: &Area) -> Bounds {
        match (self.dialect(), self.setter.tree[node].kind) {
            (Dialect::Xsl, _) | (_, Kind::Table | Kind::BlockImage) => Bounds::NONE,
            _ => area.heights(self.setter.tree, node),
        }
    }

    /// Adds empty units, of which none is taller than a column.
    pub fn add_filler(&mut self, node: NodeId, height: Length, area: &Area) {
        let most = area.page.height.0.max(height.0 / MOST_FILLERS).max(1);
        let heights = (0..height.0.max(1)).step_by(most as usize).map(|top| Length(most.min(height.0 - top)));
        let units: Vec<_> = heights.map(|height| Unit::new(node, height, Box::default())).collect();
        self.add(Stack { marks: vec![(node, 0..units.len())], units, ..Stack::default() });
    }

    fn fence(&self, node: NodeId, edge: &Edge, area: &Area) -> Option<Layer> {
        let thickness = edge.thickness(area.width()) * self.setter.has_own_edges(node).into();
        let isolated =
            self.dialect() == Dialect::Css && matches!(self.setter.tree[node].kind, Kind::Container);
        (isolated || !thickness.is_zero()).then_some(Layer::Fence(thickness))
    }

    /// Sets the number of columns for what follows.
    pub fn set_band(&mut self, band: Band) {
        self.bands.1 = band;
    }

    /// Makes the next unit the first of a flow.
    pub fn start_flow(&mut self) {
        self.leaving.append(&mut self.entering);
        self.frames[self.started..].iter_mut().for_each(|frame| frame.layers = 0);
        self.empty.clear();
        (self.fresh, self.bands.0) = (true, Band::Master);
    }

    /// Adds lines or rows within the open blocks.
    pub fn add(&mut self, mut content: Stack) {
        if content.units.is_empty() {
            return self.text().append(content);
        }
        self.text().after.forced |= content.joint(0).forced;
        let joint = self.next_joint();
        self.depth += joint.space - std::mem::take(&mut self.lead);
        self.start_frames();
        self.depth += content.height();
        let Joint { closing, opening, .. } = self.costs(false);
        for unit in &mut content.units {
            unit.before.closing += closing;
            unit.before.opening += opening;
        }
        *content.joint(0) = joint;
        self.anchor_waiting(&mut content.units[0]);
        self.additions += 1;
        self.text().append(content);
    }

    fn next_joint(&mut self) -> Joint {
        let keeps_margins = self.keeps_margins();
        let mut joint = self.costs(keeps_margins);
        let after_break = self.leaving.len();
        self.leaving.extend_from_slice(&self.entering);
        (joint.space, joint.shrink) = measure(self.dialect(), &self.leaving);
        self.leaving.truncate(after_break);
        joint.space += self.lead;
        joint.band = self.next_band();
        // A break before an empty box leaves this joint unbroken, so it takes the space back.
        for EmptyBox { unit, keeps_margins } in std::mem::take(&mut self.empty) {
            let opening = self.costs(keeps_margins).opening - joint.space;
            self.text().units[unit].before.opening = opening;
        }
        joint
    }

    /// CSS keeps the margins after a forced break.
    fn keeps_margins(&mut self) -> bool {
        let fresh = std::mem::take(&mut self.fresh);
        self.dialect() == Dialect::Css && (fresh || self.text().after.forced)
    }

    fn next_band(&mut self) -> Option<Band> {
        let (last, next) = self.bands;
        self.bands.0 = next;
        (last != next).then_some(next)
    }

    /// The closing and opening costs of a break at this point.
    fn costs(&self, keep_margins: bool) -> Joint {
        let fence =
            |thickness: Length| (thickness > Length::ZERO).then_some(Layer::Fence(thickness)).into_iter();
        // Only an edge that can be seen holds margins back from the bottom of a column.
        let seen = |layer: &Layer| !matches!(layer, Layer::Fence(thickness) if *thickness <= Length::ZERO);
        let below: SmallVec<[Layer; 8]> =
            fence(self.repeated.0).chain(self.leaving.iter().rev().copied().filter(seen)).collect();
        let above: SmallVec<[Layer; 8]> =
            fence(self.repeated.1).chain(self.entering.iter().copied()).collect();
        let least = |layers: &[Layer]| {
            let (height, shrink) = at_edge(self.dialect(), layers);
            height - shrink
        };
        let opening = if keep_margins { measure(self.dialect(), &above).0 } else { least(&above) };
        Joint { closing: least(&below), opening, ..Joint::default() }
    }

    /// Notes that the frames which were waiting for content now have some.
    fn start_frames(&mut self) {
        let (setter, dialect) = (self.setter, self.dialect());
        for frame in &mut self.frames[self.started..] {
            let (style, whole) = (setter.tree.style(frame.node), frame.area.width());
            let fenced = matches!(self.entering[..frame.layers].last(), Some(Layer::Fence(_)));
            frame.top = self.depth - measure(dialect, &self.entering[frame.layers..]).0 * fenced.into();
            frame.outer = self.repeated;
            if setter.has_own_edges(frame.node) {
                self.repeated = (
                    frame.outer.0 + style.after.retained(whole),
                    frame.outer.1 + style.before.retained(whole),
                );
            }
        }
        self.started = self.frames.len();
        self.leaving.clear();
        self.entering.clear();
    }

    /// Ends the last flow.
    pub fn finish(mut self) -> Stack {
        self.leaving.append(&mut self.entering);
        self.stack.after.closing = self.costs(false).closing;
        self.stack
    }

    /// Ends the content of a cell or the like. What remains at its edges becomes part of the units there.
    pub fn finish_enclosed(mut self) -> Stack {
        self.anchor_rest();
        let had_floats = self.end_passage();
        self.leaving.append(&mut self.entering);
        let closing = if self.dialect() == Dialect::Css {
            measure(Dialect::Css, &self.leaving).0
        } else {
            self.costs(false).closing
        };
        self.stack.after.closing =
            if had_floats { (closing + self.lead).max(Length::ZERO) } else { closing + self.lead };
        self.stack.enclosed()
    }
}

fn space(space: Space, area: &Area) -> Option<Layer> {
    let optimum = space.optimum.of(area.width());
    (!optimum.is_zero() || !space.shrink.is_zero())
        .then_some(Layer::Space(Space { optimum: optimum.into(), ..space }))
}
