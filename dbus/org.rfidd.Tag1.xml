<?xml version="1.0" encoding="UTF-8"?>
<node>
  <!--
    A tag that is present, at `/org/rfidd/reader/NAME/tag_ID`. A call to a tag that has gone
    fails with D-Bus's own `UnknownMethod` or `UnknownObject`.
  -->
  <interface name="org.rfidd.Tag1">
    <!--
      Upper-case hex in standard order: the same tag has the same ID on every reader. A 13.56 MHz
      tag's ID is its UID of 4, 7 or 10 bytes, in the order sent on air.
    -->
    <property name="Id" type="s" access="read"/>
    <!--
      `em4100`, `em4x50`, `hitag1`, `hitag2`, `hitag-s`, `mcrf200` or `fdx-b`; or at 13.56 MHz
      `ntag` (NTAG and Ultralight), `mifare-classic` or `iso14443-4`.
    -->
    <property name="Type" type="s" access="read"/>
    <!-- The reader that it lies on. -->
    <property name="Reader" type="o" access="read"/>
    <!--
      The tag's number in each [notation](card-numbers.md#notations) that it has. `dez10` is the
      number that is usually printed on an EM4100 card.

      | Tag | Keys |
      | - | - |
      | EM4100 | `dez10`, `dez8`, `wiegand26`, `dez5.5`, `ik2`, `unique`, `ik3`, `zk` |
      | FDX-B | `iso11784` |
      | Any with a 4-byte ID | `uid32-be`, `uid32-le` |
      | Any with a 7-byte ID | `uid32-be`, `uid32-le`, `uid56-be`, `uid56-le` |
      | Any other | None |
    -->
    <property name="Notations" type="a{ss}" access="read"/>

    <!--
      Silences a Hitag S or Hitag 1 until it leaves the field. It then counts as removed.
      Needs `org.rfidd.write`.
    -->
    <method name="Halt"/>
  </interface>
</node>
