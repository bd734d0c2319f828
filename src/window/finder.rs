//! Takes the files that macOS asks us to open: after a double click in the Finder, or a drop on the Dock's icon.
//!
//! It tells the application's delegate of them. winit 0.30 has a delegate of its own which does not listen, and cannot be
//! replaced, so that one's class is given the missing method.

use std::path::PathBuf;
use std::sync::OnceLock;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::task::Waker;

use objc2::runtime::{AnyClass, AnyObject, Imp, Sel};
use objc2::{MainThreadMarker, sel};
use objc2_app_kit::NSApplication;
use objc2_foundation::{NSArray, NSURL};

type OpenUrls = extern "C-unwind" fn(&AnyObject, Sel, &NSApplication, &NSArray<NSURL>);

/// This is [`OpenUrls`] as Objective-C describes it: it gives nothing, and takes an object, a selector and two objects.
const SIGNATURE: &std::ffi::CStr = c"v@:@@";

static LISTENER: OnceLock<(Sender<PathBuf>, Waker)> = OnceLock::new();

/// Call it between making the event loop and running it, since the file that started the program comes at once.
#[expect(unsafe_code, reason = "the method has the signature that AppKit declares, and the class has none of its name")]
pub fn listen(waker: Waker) -> Receiver<PathBuf> {
    let (sender, receiver) = channel();
    LISTENER.get_or_init(|| (sender, waker));
    let Some(application) = MainThreadMarker::new().map(NSApplication::sharedApplication) else { return receiver };
    let Some(delegate) = application.delegate() else { return receiver };
    let object: &AnyObject = delegate.as_ref();
    let class: *const AnyClass = object.class();
    unsafe {
        let method = std::mem::transmute::<OpenUrls, Imp>(open_urls);
        objc2::ffi::class_addMethod(class.cast_mut(), sel!(application:openURLs:), method, SIGNATURE.as_ptr());
    }
    // AppKit may remember which methods a delegate had when it was set.
    application.setDelegate(None);
    application.setDelegate(Some(&delegate));
    receiver
}

extern "C-unwind" fn open_urls(_delegate: &AnyObject, _: Sel, _: &NSApplication, urls: &NSArray<NSURL>) {
    let Some((sender, waker)) = LISTENER.get() else { return };
    let paths = urls.iter().filter_map(|url| Some(PathBuf::from(url.path()?.to_string())));
    // AppKit also reports the arguments of a command line, such as an option's value, which have been dealt with.
    let arguments: Vec<PathBuf> =
        std::env::args_os().skip(1).filter_map(|word| std::path::absolute(word).ok()).collect();
    for path in paths.filter(|path| !arguments.contains(path)) {
        // Once the loop has ended, nobody wants the file.
        let _ = sender.send(path);
    }
    waker.wake_by_ref();
}
