//! Backlight and contrast: two channels of one PWM slice, and USB's rules on when the backlight may draw.

use core::cell::Cell;

use embassy_rp::gpio::Input;
use embassy_rp::pwm::{self, Pwm};
use lcdbridge_core::Clock;
use lcdbridge_core::bus::BacklightPower;

use crate::Bridge;

/// The PWM period in CPU cycles. It gives 31.25 kHz, which is beyond hearing and easy for the contrast filter.
const PERIOD: u16 = 4000;
/// The duty cycle at contrast 0. The 1 mA that flows out of the module's contrast pin, VO, adds 0.33 V across the
/// filter's 330 Ω, so contrast 50 gives a little over 0.6 V. The modules want 0.5 to 0.8 V.
const FAINTEST_PERCENT: u16 = 20;
/// How long a host gets to show itself, before power on VBUS is taken for a plain supply.
const HOST_WAIT_NS: u64 = 2_000_000_000;

/// What a USB host has granted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Host {
    /// None has given the bridge an address.
    Unseen,
    /// 100 mA, or next to nothing in suspend.
    Restricting,
    /// The 500 mA of the configuration.
    Granting,
}

pub struct Light {
    pwm: Pwm<'static>,
    config: pwm::Config,
    vbus: Input<'static>,
    /// Until when power on VBUS may be a host's that has not shown itself yet.
    host_due_ns: u64,
    /// What the bridge was last told of the supply.
    power: Option<BacklightPower>,
}

impl Light {
    /// Channel A of `pwm` is the backlight, and channel B the contrast.
    pub fn new(mut pwm: Pwm<'static>, vbus: Input<'static>) -> Self {
        let mut config = pwm::Config::default();
        config.top = PERIOD - 1;
        pwm.set_config(&config);
        Self { pwm, config, vbus, host_due_ns: HOST_WAIT_NS, power: None }
    }

    /// Follows the settings and the supply. Returns whether that gave the bridge something to do.
    pub fn follow(&mut self, bridge: &mut Bridge, host: &Cell<Host>) -> bool {
        let power = self.check_supply(bridge.clock().now_ns(), host);
        let settings = bridge.settings();
        let backlight = match power {
            BacklightPower::Available => u16::from(settings.backlight) * (PERIOD / 100),
            BacklightPower::Withheld => 0,
        };
        let vo = u16::from(100 - settings.contrast) * (PERIOD / 100 * FAINTEST_PERCENT / 100);
        if (backlight, vo) != (self.config.compare_a, self.config.compare_b) {
            self.config.compare_a = backlight;
            self.config.compare_b = vo;
            self.pwm.set_config(&self.config);
        }
        let changed = self.power.replace(power) != Some(power);
        if changed {
            bridge.set_backlight_power(power);
        }
        changed
    }

    /// Whether the supply allows a backlight.
    fn check_supply(&mut self, now_ns: u64, host: &Cell<Host>) -> BacklightPower {
        match host.get() {
            Host::Granting => BacklightPower::Available,
            // The USB socket has no power, so the board has another supply. To the USB controller, a pulled cable
            // looked like a suspend.
            _ if self.vbus.is_low() => {
                host.set(Host::Unseen);
                self.host_due_ns = now_ns + HOST_WAIT_NS;
                BacklightPower::Available
            }
            Host::Unseen if now_ns >= self.host_due_ns => BacklightPower::Available,
            Host::Unseen | Host::Restricting => BacklightPower::Withheld,
        }
    }
}
