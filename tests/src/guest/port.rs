//! A cable between the guest and a device, which may leave the bus and come back.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use super::Plug;
use super::link::{Id, Request};
use crate::usbip::{Device, Server};

/// The most time that a device is given at once to catch up with the guest. It exceeds every wait that an LCD needs.
const MAX_CATCH_UP: Duration = Duration::from_millis(100);

pub struct Port {
    pub plug: Plug,
    pub connection: Option<Connection>,
    device: Rc<RefCell<dyn Device>>,
}

/// The device's connection, from when it joins the bus until it leaves it.
pub struct Connection {
    pub id: Id,
    pub server: Server,
    number: u8,
    attachment: u32,
}

impl Connection {
    pub fn sysfs(&self) -> String {
        format!("/sys/bus/usb/devices/1-{}", self.number + 1)
    }
}

impl Port {
    pub fn new(plug: Plug, device: Rc<RefCell<dyn Device>>) -> Self {
        Self { plug, connection: None, device }
    }

    pub fn has_work(&self) -> bool {
        self.connection.as_ref().is_some_and(|connection| connection.server.has_work())
    }

    pub fn receive(&mut self, id: Id, bytes: &[u8]) {
        if let Some(connection) = self.connection.as_mut().filter(|connection| connection.id == id) {
            connection.server.receive(bytes);
        }
    }

    /// Gives the device the time that the guest has had, and returns what the guest must be told.
    pub fn serve(&mut self, elapsed: Duration, new_connection: impl FnOnce() -> (Id, u8)) -> Option<Request> {
        self.device.borrow_mut().run_for(elapsed.min(MAX_CATCH_UP));
        let attachment = self.device.borrow().attachment();
        match (&mut self.connection, attachment) {
            (None, None) => None,
            (None, Some(attachment)) => {
                let (id, number) = new_connection();
                let server = Server::new(self.device.clone());
                self.connection = Some(Connection { id, server, number, attachment });
                Some(Request::Plug(id, number))
            }
            (Some(connection), Some(attachment)) if connection.attachment == attachment => {
                let answers = connection.server.serve();
                (!answers.is_empty()).then_some(Request::Usb(connection.id, answers))
            }
            (Some(_), _) => self.connection.take().map(|connection| Request::Unplug(connection.id)),
        }
    }
}
