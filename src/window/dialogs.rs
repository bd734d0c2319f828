//! Asks for a file with the desktop's dialog, and makes sense of paths that are typed.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::{Event, Post};
use crate::ui::FileTask;
use crate::{files, log, mesh};

/// A missing dialog service looks like Cancel, but comes sooner than anyone could press it.
const QUICKEST_CANCEL: Duration = Duration::from_millis(700);

pub enum Answer {
    Chosen(PathBuf),
    Cancelled,
    NoDialog,
}

pub(super) fn browse(task: FileTask, suggestion: PathBuf, post: Post) {
    let mut dialog = rfd::AsyncFileDialog::new().set_title(task.title());
    if let Some(folder) = suggestion.parent() {
        dialog = dialog.set_directory(folder);
    }
    let began = Instant::now();
    let reply = move |file: Option<rfd::FileHandle>| {
        let unanswered = if began.elapsed() < QUICKEST_CANCEL { Answer::NoDialog } else { Answer::Cancelled };
        post.send(Event::Browsed(task, file.map_or(unanswered, |file| Answer::Chosen(file.path().to_owned()))));
    };
    // macOS opens dialogs only from the main thread, so only the waiting is done on another.
    if task.writes() {
        let answer = dialog.set_file_name(files::name_of(&suggestion)).save_file();
        std::thread::spawn(move || reply(pollster::block_on(answer)));
    } else {
        let known = mesh::EXTENSIONS.iter().chain(&log::EXTENSIONS).chain(&["json"]);
        let known: Vec<String> =
            known.flat_map(|extension| [extension.to_string(), extension.to_uppercase()]).collect();
        let answer = dialog.add_filter("Models, scenes and logs", &known).add_filter("All files", &["*"]).pick_file();
        std::thread::spawn(move || reply(pollster::block_on(answer)));
    }
}

/// A path as people give one: in quotes, from their home folder, or as a file manager's `file://` address.
pub fn typed_path(text: &str) -> PathBuf {
    let text = text.trim().lines().next().unwrap_or_default().trim_matches(['"', '\'']);
    if let Some(address) = text.strip_prefix("file://") {
        let path = percent_encoding::percent_decode_str(address.trim_start_matches("localhost")).decode_utf8_lossy();
        // A Windows drive comes after a slash: file:///C:/model.stl
        return path[usize::from(path.get(2..3) == Some(":") && path.starts_with('/'))..].into();
    }
    text.strip_prefix("~/").zip(dirs::home_dir()).map_or(text.into(), |(rest, home)| home.join(rest))
}

/// Gives a name without an extension that of the suggestion.
pub fn with_extension(path: &Path, suggestion: &Path) -> PathBuf {
    if path.extension().is_some() {
        path.to_owned()
    } else {
        path.with_extension(suggestion.extension().unwrap_or_default())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pasted_path_loses_its_quotes_and_escapes() {
        assert_eq!(typed_path(" \"/models/a b.stl\"\n"), Path::new("/models/a b.stl"));
        assert_eq!(typed_path("file:///models/a%20b.stl\r\nfile:///other.stl"), Path::new("/models/a b.stl"));
        assert_eq!(typed_path("file:///C:/a.stl"), Path::new("C:/a.stl"));
    }
}
