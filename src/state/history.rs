//! Undo and redo, one gesture at a time.

use std::collections::VecDeque;

use super::Document;

const MAX_STEPS: usize = 1000;

#[derive(Default)]
pub struct History {
    past: VecDeque<Document>,
    future: Vec<Document>,
    /// As it was when the gesture that is going on began.
    before_gesture: Option<Document>,
}

impl History {
    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn is_in_gesture(&self) -> bool {
        self.before_gesture.is_some()
    }

    pub fn begin(&mut self, document: &Document) {
        self.before_gesture.get_or_insert_with(|| document.clone());
    }

    pub fn end(&mut self, document: &Document) {
        if let Some(before) = self.before_gesture.take() {
            self.record(before, document);
        }
    }

    pub fn cancel(&mut self, document: &mut Document) {
        if let Some(before) = self.before_gesture.take() {
            *document = before;
        }
    }

    /// Adds a step, unless nothing changed or a gesture is still going on.
    pub fn record(&mut self, before: Document, now: &Document) {
        if self.before_gesture.is_none() && before != *now {
            if self.past.len() == MAX_STEPS {
                self.past.pop_front();
            }
            self.past.push_back(before);
            self.future.clear();
        }
    }

    pub fn undo(&mut self, document: &mut Document) {
        self.end(document);
        self.future.extend(self.past.pop_back().map(|earlier| std::mem::replace(document, earlier)));
    }

    pub fn redo(&mut self, document: &mut Document) {
        self.end(document);
        self.past.extend(self.future.pop().map(|later| std::mem::replace(document, later)));
    }
}
