"""What a server needs around the pages: settings, headers, compression, a cache and errors."""
