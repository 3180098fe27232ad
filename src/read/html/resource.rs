//! Finds what a URL refers to, without the network.

use std::path::{Path, PathBuf};

use super::dom::Dom;
use crate::read::{Source, reference};
use crate::tree::ImageSource;

const REMOTE: &str = "is on the network, from which keepsat fetches nothing";

pub enum Resource {
    File(PathBuf),
    Data(Vec<u8>),
}

/// The folder that the document's references start from. `None` if `<base>` puts it on the network.
pub fn base(source: &Source, dom: &Dom) -> Option<PathBuf> {
    let bases = dom.elements().filter(|element| element.html_name() == "base");
    match bases.filter_map(|base| base.attribute("href")).next() {
        Some(href) => {
            reference::local_path(source.folder(), &href[..href.rfind('/').map_or(0, |slash| slash + 1)])
        }
        None => Some(source.folder().to_owned()),
    }
}

/// The error completes a sentence whose subject is the URL.
pub fn locate(url: &str, folder: Option<&Path>) -> Result<Resource, &'static str> {
    match reference::image_source(folder.unwrap_or(Path::new("")), url) {
        Ok(ImageSource::Bytes(bytes)) => Ok(Resource::Data(bytes)),
        // A device or a pipe, which might never end, is not found either.
        Ok(ImageSource::File(path)) if folder.is_some() => {
            path.is_file().then_some(Resource::File(path)).ok_or("is not found")
        }
        _ if url.trim_start().starts_with("data:") => Err("is a malformed data URL"),
        _ => Err(REMOTE),
    }
}
