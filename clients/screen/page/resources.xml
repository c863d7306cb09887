<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/rfidd/screen">
    <file>index.html</file>
    <file>logo.svg</file>
    <file>screen.css</file>
    <file>screen.js</file>
    <file>texts.conf</file>
  </gresource>
</gresources>
