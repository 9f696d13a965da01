"""From certificates to readers: pictures, tables, the web page and the archive."""
