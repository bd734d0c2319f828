//! The sending side of XDND, the X11 protocol for drag and drop.

use std::error::Error;
use std::path::PathBuf;

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ClientMessageEvent, ConnectionExt, CreateWindowAux, EventMask, PropMode, SELECTION_NOTIFY_EVENT,
    SelectionNotifyEvent, WindowClass,
};
use x11rb::wrapper::ConnectionExt as _;
use x11rb::{CURRENT_TIME, NONE};

const PROTOCOL_VERSION: u32 = 5;

pub fn drop_files(display: &str, target: u32, paths: impl Iterator<Item = PathBuf>) -> Result<(), Box<dyn Error>> {
    let uris: String = paths.map(|path| format!("file://{}\r\n", path.display()).replace(' ', "%20")).collect();
    let (x11, screen) = x11rb::connect(Some(display))?;
    let atom =
        |name: &str| -> Result<u32, Box<dyn Error>> { Ok(x11.intern_atom(false, name.as_bytes())?.reply()?.atom) };
    let source = x11.generate_id()?;
    let root = x11.setup().roots[screen].root;
    x11.create_window(0, source, root, 0, 0, 1, 1, 0, WindowClass::INPUT_ONLY, 0, &CreateWindowAux::new())?;
    x11.set_selection_owner(source, atom("XdndSelection")?, CURRENT_TIME)?;
    let send = |name: &str, data: [u32; 5]| -> Result<(), Box<dyn Error>> {
        x11.send_event(false, target, EventMask::NO_EVENT, ClientMessageEvent::new(32, target, atom(name)?, data))?;
        Ok(x11.flush()?)
    };
    send("XdndEnter", [source, PROTOCOL_VERSION << 24, atom("text/uri-list")?, NONE, NONE])?;
    send("XdndPosition", [source, 0, (100 << 16) | 100, CURRENT_TIME, atom("XdndActionCopy")?])?;
    loop {
        match x11.wait_for_event()? {
            Event::SelectionRequest(request) => {
                let (requestor, property) = (request.requestor, request.property);
                x11.change_property8(PropMode::REPLACE, requestor, property, request.target, uris.as_bytes())?;
                let notice = SelectionNotifyEvent {
                    response_type: SELECTION_NOTIFY_EVENT,
                    sequence: 0,
                    time: request.time,
                    requestor,
                    selection: request.selection,
                    target: request.target,
                    property,
                };
                x11.send_event(false, requestor, EventMask::NO_EVENT, notice)?;
                send("XdndDrop", [source, 0, CURRENT_TIME, 0, 0])?;
            }
            Event::ClientMessage(message) if message.type_ == atom("XdndFinished")? => return Ok(()),
            _ => {}
        }
    }
}
