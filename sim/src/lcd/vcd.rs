//! A Value Change Dump of the module's pins, written as they change.

use std::io::{self, BufWriter, Write};

const SIGNALS: [&str; 12] = ["rs", "rw", "e", "e2", "db0", "db1", "db2", "db3", "db4", "db5", "db6", "db7"];

pub(super) struct Trace {
    out: BufWriter<Box<dyn Write + Send>>,
    /// A bit for each of `SIGNALS`.
    levels: u16,
    time_ns: u64,
    /// The first error, kept for `finish`: a pin change has nobody to report to.
    status: io::Result<()>,
}

fn identifier(signal: usize) -> char {
    char::from(b'a' + signal as u8)
}

impl Trace {
    pub fn new(out: Box<dyn Write + Send>, time_ns: u64, levels: u16) -> Self {
        let mut trace = Self { out: BufWriter::new(out), levels, time_ns, status: Ok(()) };
        trace.status = trace.header();
        trace
    }

    fn header(&mut self) -> io::Result<()> {
        writeln!(self.out, "$timescale 1 ns $end\n$scope module lcd $end")?;
        for (signal, name) in SIGNALS.iter().enumerate() {
            writeln!(self.out, "$var wire 1 {} {name} $end", identifier(signal))?;
        }
        writeln!(self.out, "$upscope $end\n$enddefinitions $end\n#{}\n$dumpvars", self.time_ns)?;
        self.values(u16::MAX)?;
        writeln!(self.out, "$end")
    }

    fn values(&mut self, changed: u16) -> io::Result<()> {
        (0..SIGNALS.len())
            .filter(|signal| changed >> signal & 1 == 1)
            .try_for_each(|signal| writeln!(self.out, "{}{}", self.levels >> signal & 1, identifier(signal)))
    }

    fn stamp(&mut self, time_ns: u64) -> io::Result<()> {
        if time_ns > self.time_ns {
            self.time_ns = time_ns;
            writeln!(self.out, "#{time_ns}")?;
        }
        Ok(())
    }

    pub fn record(&mut self, time_ns: u64, levels: u16) {
        let changed = levels ^ std::mem::replace(&mut self.levels, levels);
        if changed != 0 && self.status.is_ok() {
            self.status = self.stamp(time_ns).and_then(|()| self.values(changed));
        }
    }

    pub fn finish(mut self, time_ns: u64) -> io::Result<()> {
        std::mem::replace(&mut self.status, Ok(()))?;
        self.stamp(time_ns)?;
        self.out.flush()
    }
}
