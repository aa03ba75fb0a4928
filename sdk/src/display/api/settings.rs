//! Settings and upkeep.

use lcdbridge_protocol::{Command, SettingList, SettingName, SettingReader};

use super::{Display, Transport, twin};
use crate::{Error, I2cMode, Probe, Reason, RebootInto, Scan, Setting, Settings, display::text::check_size};

/// How many settings protocol version 1 has, which are all that `ReadSettings` lists.
const LISTED_SETTINGS: u8 = 13;

/// Settings and upkeep.
#[twin]
impl<T: Transport> Display<T> {
    /// Reads the settings in force.
    ///
    /// A setting that an older firmware lacks has its factory value. So has one whose value only a newer firmware
    /// knows, and [`Settings::unknown`] names those.
    pub async fn settings(&mut self) -> Result<Settings, Error> {
        let mut settings = Settings::all_unknown();
        self.request(&Command::ReadSettings(LISTED_SETTINGS)).await?;
        let mut list = self.session.payload().and_then(SettingReader::new).ok_or(Error::BadReply)?;
        loop {
            match list.read() {
                Ok(Some(setting)) => _ = settings.apply(&[setting]),
                Ok(None) | Err(Reason::Unsupported) => break,
                Err(_) => return Err(Error::BadReply),
            }
        }
        for name in SettingName::ALL {
            let command = Command::ReadSetting(name as u8);
            if self.require(name.since()).is_err() {
                settings.apply(Settings::default().get(name).as_slice())?;
            } else if settings.get(name).is_none() && self.require(command.since()).is_ok() {
                self.request(&command).await?;
                // A value that cannot be read, or is out of this program's range, stays unknown.
                let _ = settings.apply(self.session.reply().ok().as_slice());
            }
        }
        Ok(settings)
    }

    /// Changes settings, all or none, until the next boot. Of two values for one setting the later counts.
    pub async fn configure(&mut self, changes: &[Setting<'_>]) -> Result<(), Error> {
        let mut list = SettingList::new();
        for change in changes {
            if let Setting::Startup(text) = change {
                check_size(text.as_bytes())?;
            }
            list.retain(|earlier| earlier.name() != change.name());
            // There is room for one of each.
            let _ = list.push(*change);
        }
        self.request(&Command::Configure(list.clone())).await?;
        self.follow(&list).await
    }

    /// Goes back to the factory settings. Flash stays as it is until [`save`](Self::save).
    pub async fn factory_settings(&mut self) -> Result<(), Error> {
        self.request(&Command::FactorySettings).await?;
        self.follow(&[Setting::I2cAddress(None)]).await
    }

    /// Follows a bridge whose settings have changed: to its new I2C address, and with a new greeting.
    async fn follow(&mut self, changes: &[Setting<'_>]) -> Result<(), Error> {
        for change in changes {
            if let Setting::I2cAddress(address) = change {
                self.transport.readdress(address.unwrap_or(lcdbridge_protocol::i2c::ADDRESS));
            }
        }
        // The greeting is repeated because the size or the capabilities may have changed. But if the I2C port now
        // speaks another protocol, it would take a greeting for text. An application's own transport may not say that
        // it is on I2C, so a change of `I2cMode` alone is never followed by a greeting.
        let may_be_cut_off = self.transport.is_i2c_port() || changes.len() == 1;
        if may_be_cut_off && changes.iter().any(takes_the_i2c_port) {
            return Ok(());
        }
        self.greet().await
    }

    /// Stores the settings in flash, and waits until they are there.
    ///
    /// If the bridge restarts meanwhile, this gives [`Error::Restarted`]: make the changes again, and save again.
    pub async fn save(&mut self) -> Result<(), Error> {
        let boot_before = self.session.boot;
        self.request(&Command::Save).await?;
        // A display that restores its settings has done so before the request, if it had to.
        let boot = if Self::RESTORES { self.session.boot } else { boot_before };
        match self.flush().await {
            Ok(()) => {}
            // The bridge reports a failed save first, so this is only about the glass.
            Err(Error::Refused(refusal)) if refusal.is_missing_lcd() => {}
            Err(error) => return Err(error),
        }
        if self.session.boot == boot { Ok(()) } else { Err(Error::Restarted) }
    }

    /// Checks or repaints the whole glass now, and waits for that.
    pub async fn repair(&mut self) -> Result<(), Error> {
        self.request(&Command::Repair).await?;
        self.flush().await
    }

    /// Tests the data lines and times the oscillator. The glass shows noise for a tenth of a second.
    /// It is refused on write-only wiring.
    pub async fn probe(&mut self) -> Result<Probe, Error> {
        self.ask(&Command::Probe).await
    }

    /// Lists the expander addresses that acknowledge on the LCD's I2C bus.
    pub async fn scan(&mut self) -> Result<Scan, Error> {
        self.ask(&Command::Scan).await
    }

    /// Restarts the bridge, shortly after it has answered.
    pub async fn reboot(&mut self, into: RebootInto) -> Result<(), Error> {
        self.request(&Command::Reboot(into)).await
    }
}

fn takes_the_i2c_port(change: &Setting<'_>) -> bool {
    matches!(change, Setting::I2cMode(mode) if *mode != I2cMode::Native)
}
