//! What the session does when the graphics device fails, and what the user is told.

use trackball_io::text::terminal;

use super::Session;
use crate::render::{Adapters, Fault, Identity};
use crate::state::{Action, Notice};
use crate::window::display::{Display, Redraw};

const LESS_DETAIL: &str =
    "The graphics card is out of memory, so the model is drawn with less detail. Saving it loses none.";

/// What is known of a device that has failed.
pub struct Failure {
    identity: Identity,
    fault: Fault,
    remedy: Remedy,
}

enum Remedy {
    SmallerModel,
    /// The user has been told that their picture could not be drawn.
    SmallerPicture,
    NewDevice,
}

impl Session {
    /// Works out what is to blame for a failure, if there has been one.
    pub fn examine_device(&mut self, display: &mut Display, adapters: &mut Adapters) -> Option<Failure> {
        // The same mistake would be made again in each frame.
        if let Some(mistake) = display.gpu().health.take_mistake()
            && !std::mem::replace(&mut self.has_told_of_mistake, true)
        {
            let advice = "Please report this, with what Help → About says.";
            self.tell(Notice::error(format_args!("The picture may be wrong or out of date: {mistake}. {advice}")));
            display.request(Redraw::IfChanged);
        }
        let gpu = display.gpu();
        let fault = gpu.health.failure()?;
        self.loading.let_go_of_device();
        let remedy = match fault {
            Fault::OutOfMemory if display.has_failed_in_snapshot() => Remedy::SmallerPicture,
            Fault::OutOfMemory if self.loading.make_room() => Remedy::SmallerModel,
            _ => {
                adapters.note_failure(&gpu.identity, fault.clone(), gpu.health.proof());
                Remedy::NewDevice
            }
        };
        Some(Failure { identity: gpu.identity.clone(), fault, remedy })
    }

    /// Call this when the device has been replaced.
    pub fn go_on_after(&mut self, Failure { identity, fault, remedy }: Failure, display: &Display) {
        let successor = &display.gpu().identity;
        let tells_of_less_detail = self.state.notice().is_some_and(|notice| notice.text == LESS_DETAIL);
        if *successor != identity {
            self.loading.forget_gpu_budgets();
            if tells_of_less_detail {
                self.state.update(Action::ClearNotice);
            }
        }
        self.loading.upload_again();
        match remedy {
            Remedy::SmallerModel if !tells_of_less_detail => self.tell(Notice::warning(LESS_DETAIL)),
            Remedy::SmallerModel | Remedy::SmallerPicture => {}
            Remedy::NewDevice if *successor == identity => {
                terminal::note(format_args!("{fault}, and has been started again"));
            }
            Remedy::NewDevice => terminal::note(format_args!("{identity}: {fault}; trying {successor}")),
        }
        self.mention_fallback(display);
    }

    /// One card is as good as another, but a software driver is slow enough to need explaining.
    pub fn mention_fallback(&mut self, display: &Display) {
        if display.gpu().is_software()
            && !display.adapters().causes().is_empty()
            && !std::mem::replace(&mut self.has_told_of_fallback, true)
        {
            let text =
                "The graphics card cannot be used, so a software driver draws, more slowly. Help → About says why.";
            self.waiting_notices.push_back(Notice::warning(text));
        }
    }
}
