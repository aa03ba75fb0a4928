//! Messages, limits and framing of the lcdbridge wire protocol.
