//! Makes ordinary blocks of the floats that a document declares, since a formatter measures nothing else.

use super::RefusedBox;
use crate::Result;
use crate::choose;
use crate::galley::{Length, Zone};
use crate::repair::stage::Stage;
use crate::rewrite::{Move, Mover};
use crate::tree::{NodeId, PageFloat};

/// The blocks of a stage that stand for declared floats.
#[derive(Default)]
pub struct Declared(Vec<Block>);

struct Block {
    node: NodeId,
    float: PageFloat,
    /// Where the original has it.
    original: crate::galley::Place,
}

/// Each float that is in a line goes after its paragraph, so its anchor becomes that paragraph's last line.
pub fn bring_into_flow<'f>(
    stage: &Stage<'f>,
    refused: &mut Vec<RefusedBox>,
) -> Result<Option<(Stage<'f>, Declared)>> {
    let (tree, galley) = (stage.document.tree()?, stage.galley());
    let nodes = tree.outermost(|node| tree.style(node).page_float.is_some());
    let mut floats: Vec<_> =
        nodes.into_iter().filter_map(|node| Some((node, tree.style(node).page_float?))).collect();
    if floats.is_empty() {
        return Ok(None);
    }
    let mover = Mover::new(&stage.document)?;
    let lift = |&(node, float): &(NodeId, PageFloat)| {
        let flow =
            galley.flow_of(stage.occupancy().items(node).start.min(galley.text_len().saturating_sub(1)));
        let spans = float.spans && galley.has_columns(flow);
        Move { node, to: mover.place_in_flow(node), zone: Zone::Here, space: Length::ZERO, spans }
    };
    while !floats.is_empty() {
        match mover.apply(&floats.iter().map(lift).collect::<Vec<_>>(), &[])? {
            Ok(copy) => {
                let block = |(&node, (old, float))| Block { node, float, original: tree.place(old) };
                let declared = Declared(copy.nodes.iter().zip(floats).map(block).collect());
                return Ok(Some((stage.followed_by(copy.document, copy.edits)?, declared)));
            }
            Err(refusals) => {
                for refusal in refusals.into_iter().rev() {
                    let node = floats.remove(refusal.index).0;
                    let (source, id) =
                        (tree.place(node).in_file(&galley.source), tree.id(node).map(str::to_owned));
                    refused.push(RefusedBox { source, id, reason: refusal.reason.into() });
                }
            }
        }
    }
    Ok(None)
}

impl Declared {
    /// Makes floats of them again, in the galley of a stage that has the same nodes.
    pub fn mark(&self, stage: &mut Stage, refused: &mut Vec<RefusedBox>) -> Result<()> {
        if self.0.is_empty() {
            return Ok(());
        }
        let (tree, mut galley) = (stage.document.tree()?, stage.galley().clone());
        let mut blocks = Vec::new();
        for Block { node, float, original } in &self.0 {
            match galley.float_obstacle(&stage.occupancy().items(*node)) {
                None => blocks.push((*node, *float)),
                Some(reason) => {
                    let (source, id) = (original.in_file(&galley.source), tree.id(*node).map(str::to_owned));
                    refused.push(RefusedBox { source, id, reason: reason.into() });
                }
            }
        }
        choose::declare_blocks(tree, stage.occupancy(), &blocks, &mut galley);
        for float in &mut galley.choices.floats {
            let block = self.0.iter().find(|block| Some(block.node.0) == float.node);
            block.into_iter().for_each(|block| float.place = block.original.clone());
        }
        galley.check()?;
        *stage.galley_mut() = galley;
        Ok(())
    }
}
