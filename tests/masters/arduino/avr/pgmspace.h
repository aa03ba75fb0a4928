// On the host, flash is ordinary memory.
#pragma once

#define PGM_P const char *
#define PSTR(text) (text)
#define pgm_read_byte(address) (*reinterpret_cast<const unsigned char *>(address))
