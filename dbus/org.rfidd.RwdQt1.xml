<?xml version="1.0" encoding="UTF-8"?>
<node>
  <!--
    The settings in an RWD QT's EEPROM, on that reader's object. The EEPROM cannot be read back, so
    the properties show what this daemon last wrote. They become unknown if a
    [damaged write](tag-memory.md#damaged-commands) may have changed the EEPROM.

    Other modules of the RWD series may have another EEPROM layout. A module counts as a QT if its
    banner has `SEC_COM` or `MTRW_LP`, or if it has changed its tag family for rfidd. On any other
    module, every call is `Dangerous` without `force`.

    All three methods need `org.rfidd.configure`, and with `force` also `org.rfidd.write-dangerous`.
    All take these options; for `Configure`, put them among the settings:

    | Option | Type | Meaning |
    | - | - | - |
    | `force` | b | Make a change that would fail with `Dangerous` |
    | `dry-run` | b | Run the same checks and write nothing |
    | `token` | s | Any text. It is repeated in `Progress` |
    | `timeout-ms` | u | No write starts later than this after the call. The default is 20,000. For `SetAllowList` it is 300,000, because a full list takes over a minute |
  -->
  <interface name="org.rfidd.RwdQt1">
    <!-- The known values of `polling-delay-ms`, `rf` and `encryption`. Secrets are left out. -->
    <property name="Settings" type="a{sv}" access="read"/>
    <!-- The list last written, as 8 hex digits an entry. Valid while `AllowListState` is `set`. -->
    <property name="AllowList" type="as" access="read"/>
    <!--
      `unknown` (rfidd has not written the list, or it may have changed since), `empty` (every tag
      switches the relay), `set`, or `interrupted` (an update did not finish; run it again).
    -->
    <property name="AllowListState" type="s" access="read"/>

    <!--
      Writes the given settings.

      | Setting | Type | Meaning |
      | - | - | - |
      | `polling-delay-ms` | u | 0, 8, 16, 32, 65, 132, 262, 524, 1000, 2000, 4000 or 8000 |
      | `rf` | b | Whether the field is on |
      | `encryption` | b | Whether Hitag 1 and Hitag S data from page 4 on is encrypted |
      | `encryption-seed` | s | 8 hex digits |
      | `hitag2-password` | s | 8 hex digits. The reader sends them, and they must match page 1 of the tag |
      | `hitag2-tag-password` | s | 6 hex digits. The reader expects them at the end of page 3 |
    -->
    <method name="Configure">
      <arg name="settings" type="a{sv}" direction="in"/>
    </method>

    <!--
      Sets the tags that switch the stand-alone relay; the reader withholds the IDs of all
      others. Up to 58 IDs in hex: a Hitag's 4 bytes, an EM4100's 5 or an MCRF200's 16, of which
      the reader compares bytes 1 to 4. An empty list lets every tag in, and needs `force`.
      An interrupted update never turns a list with entries into one that lets every tag in.
    -->
    <method name="SetAllowList">
      <arg name="ids" type="as" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>

    <!-- Restores the factory settings. That empties the allow list, so it needs `force`. -->
    <method name="FactoryReset">
      <arg name="options" type="a{sv}" direction="in"/>
    </method>

    <!-- How many EEPROM bytes of the call are done. Sent to the caller only. -->
    <signal name="Progress">
      <arg name="token" type="s"/>
      <arg name="done" type="u"/>
      <arg name="total" type="u"/>
    </signal>
  </interface>
</node>
