//! Gives each event a time, and tells people where in the file a time is.

/// A time is an event's number, counted from 1.
#[derive(Default)]
pub(super) struct Clock {
    now: u64,
    line: u64,
    /// The time and line of each event that is not on the line after the one before.
    jumps: Vec<(u64, u64)>,
    /// Events share lines, so their numbers say more.
    is_crowded: bool,
}

impl Clock {
    /// The time of the next event.
    #[inline]
    pub fn tick(&mut self, line: u64) -> u64 {
        self.now += 1;
        self.is_crowded |= line == self.line;
        if line != self.line + 1 && !self.is_crowded {
            self.jumps.push((self.now, line));
        }
        self.line = line;
        self.now
    }

    pub fn unit(&self) -> &'static str {
        if self.is_crowded { "event" } else { "line" }
    }

    pub fn reading(&self, time: u64) -> u64 {
        let earlier = &self.jumps[..self.jumps.partition_point(|&(at, _)| at <= time)];
        earlier.last().filter(|_| !self.is_crowded).map_or(time, |&(at, line)| line + (time - at))
    }

    /// Such as "line 9".
    pub fn show(&self, time: u64) -> String {
        format!("{} {}", self.unit(), self.reading(time))
    }

    /// Adds the latest event's number to a message about it, if its line does not say enough.
    pub fn locate(&self, message: String) -> String {
        if self.is_crowded { format!("{message} (event {})", self.now) } else { message }
    }
}
