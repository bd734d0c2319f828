//! Replaces a graphics device that has failed or is too slow, and tells the user.

use trackball_io::text::terminal;

use super::Session;
use crate::render::{Adapters, Fault, Identity};
use crate::state::{Action, Notice};
use crate::window::display::{Display, Redraw};

const LESS_DETAIL: &str =
    "The graphics card is out of memory, so the model is drawn with less detail. Exports keep full detail.";

/// The adapter whose device is being replaced, and why.
pub struct DeviceChange {
    identity: Identity,
    reason: Reason,
}

enum Reason {
    ModelTooLarge,
    /// The device ran out of memory while rendering an image to save or copy. That job's error tells the user.
    PictureTooLarge,
    TooSlow,
    Failed(Fault),
}

impl Session {
    /// Decides whether the device must be replaced, and prepares for the next one if so.
    pub fn diagnose_device(&mut self, display: &mut Display, adapters: &mut Adapters) -> Option<DeviceChange> {
        // Report this only once, since the same error would recur in every frame.
        // A picture that is being saved needs to see the error itself, so that it fails.
        if !self.saving.is_using_device()
            && let Some(mistake) = display.gpu().health.take_recoverable_fault()
            && !std::mem::replace(&mut self.has_reported_gpu_error, true)
        {
            let advice = "Please report this, with the details from Help → About.";
            self.notify(Notice::error(format_args!("The picture may be wrong or out of date: {mistake}. {advice}")));
            display.request(Redraw::IfChanged);
        }
        let gpu = display.gpu();
        let identity = gpu.identity.clone();
        let Some(fault) = gpu.health.failure() else {
            // A change of card takes a moment, so it waits until the model is at rest.
            let can_pause = display.is_refined() && !self.state.is_moving() && !self.saving.is_using_device();
            if !(can_pause && display.is_too_slow() && adapters.prefer_faster_than(&identity)) {
                return None;
            }
            self.loading.release_gpu_buffers();
            return Some(DeviceChange { identity, reason: Reason::TooSlow });
        };
        self.loading.release_gpu_buffers();
        let is_picture_to_blame = std::mem::take(&mut self.is_picture_too_large) || self.saving.is_using_device();
        let reason = match fault {
            Fault::OutOfMemory if is_picture_to_blame => Reason::PictureTooLarge,
            Fault::OutOfMemory if self.loading.reduce_gpu_budget() => Reason::ModelTooLarge,
            _ => {
                adapters.note_failure(&identity, fault.clone(), gpu.health.proof());
                Reason::Failed(fault)
            }
        };
        Some(DeviceChange { identity, reason })
    }

    /// Uploads the model again and reports the change. Call this after the device has been replaced.
    pub fn resume_on_new_device(&mut self, DeviceChange { identity, reason }: DeviceChange, display: &Display) {
        let successor = &display.gpu().identity;
        let shows_less_detail_notice = self.state.notice().is_some_and(|notice| notice.text == LESS_DETAIL);
        if *successor != identity {
            self.loading.reset_gpu_budgets();
            if shows_less_detail_notice {
                self.state.update(Action::ClearNotice);
            }
        }
        self.loading.upload_again();
        match reason {
            Reason::ModelTooLarge if !shows_less_detail_notice => self.notify(Notice::warning(LESS_DETAIL)),
            Reason::ModelTooLarge | Reason::PictureTooLarge => {}
            Reason::TooSlow => terminal::note(format_args!("{identity} is too slow for this model; using {successor}")),
            Reason::Failed(fault) if *successor == identity => {
                terminal::note(format_args!("{fault}; the device has been restarted"));
            }
            Reason::Failed(fault) => terminal::note(format_args!("{identity}: {fault}; trying {successor}")),
        }
        self.warn_of_software_fallback(display);
    }

    /// Warns once if the program has fallen back to a software driver, which is noticeably slow. Falling back to
    /// another GPU shows no notice.
    pub fn warn_of_software_fallback(&mut self, display: &Display) {
        if display.gpu().is_software()
            && !display.adapters().causes().is_empty()
            && !std::mem::replace(&mut self.has_reported_fallback, true)
        {
            let text = "The graphics card cannot be used, so a slower software driver is used. Help → About says why.";
            self.waiting_notices.push_back(Notice::warning(text));
        }
    }
}
