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
      The numbers that the tag is known by. The keys depend on the size of its ID. An EM4100's ID
      has five bytes, B0 to B4:

      | Key | Definition | `01026F6C3A` |
      | - | - | - |
      | `dez10` | B1 to B4 in decimal: the usual printed number | `0040856634` |
      | `dez8` | B2 to B4 | `07302202` |
      | `wiegand26` | B2, then B3 and B4: the second printed number | `111,27706` |
      | `dez5.5` | B1 and B2, then B3 and B4 | `00623.27706` |
      | `ik2` | All 40 bits | `00004335823930` |
      | `unique` | Hex, with each byte's bits mirrored | `8040F6365C` |
      | `ik3` | `unique` in decimal | `000550845691484` |
      | `zk` | Each hex digit of `unique` as two decimal digits | `08000400150603060512` |

      An ID of four or seven bytes has the decimal numbers that keyboard-style readers type:

      | Key | Definition | `04AD717A836480` |
      | - | - | - |
      | `uid32-be` | The first four bytes, big-endian | `0078475642` |
      | `uid32-le` | The first four bytes, little-endian | `2054270212` |
      | `uid56-be` | All seven bytes, big-endian; not for a four-byte ID | `01316602805183616` |
      | `uid56-le` | All seven bytes, little-endian; not for a four-byte ID | `36139312876727556` |

      An FDX-B tag has `iso11784`, its usual number of 15 digits. Other IDs have no keys.
    -->
    <property name="Notations" type="a{ss}" access="read"/>

    <!--
      Silences a Hitag S or Hitag 1 until it leaves the field. It then counts as removed.
      Needs `org.rfidd.write`.
    -->
    <method name="Halt"/>
  </interface>
</node>
