<?xml version="1.0" encoding="UTF-8"?>
<node>
  <!--
    A reader, at `/org/rfidd/reader/NAME`, while its device is present. In `NAME`, every character
    except a letter or digit becomes `_` and two hex digits: `front-door` is `front_2ddoor`.

    Calls that talk to the reader are *operations*. They wait in the reader's
    [queue](tag-memory.md#the-queue-and-claim).
  -->
  <interface name="org.rfidd.Reader1">
    <!-- The name, which stays the same across replugs and restarts. -->
    <property name="Name" type="s" access="read"/>
    <!-- The driver in use; `auto` until the reader has shown what it is. -->
    <property name="Driver" type="s" access="read"/>
    <!-- The configured path, or else the device node. -->
    <property name="Device" type="s" access="read"/>
    <!-- The reader's version text, or empty if it has none. -->
    <property name="Firmware" type="s" access="read"/>
    <!--
      `connecting`, `ready`, `fault` or `disabled`. A reader is `ready` once it has been identified
      and rfidd knows whether a tag is on it, which takes at most 2.2 s more.
    -->
    <property name="State" type="s" access="read"/>
    <!--
      Empty, or a stable word for the fault. The daemon retries by itself.

      | Word | Cause |
      | - | - |
      | `busy` | Another program holds the port |
      | `forbidden` | The daemon may not open the port |
      | `not-serial` | The device is not a serial port |
      | `io-error` | The adapter has hung for 6 s, or the port failed in another way |
      | `no-answer` | The reader does not answer |
      | `bad-checksum` | Frames arrive, and their checksums are wrong |
      | `wrong-driver` | Another driver understands the bytes that arrive. `Fault` says how to change to it |
      | `unknown-format` | Bytes keep arriving, and no driver makes a tag of them |
      | `antenna` | The reader reports a broken or badly tuned antenna |
      | `eeprom` | The reader could not store the tag types that the configuration asks for |
    -->
    <property name="FaultCode" type="s" access="read"/>
    <!-- Empty, or a message for the user with the cause of the fault and how to fix it. -->
    <property name="Fault" type="s" access="read"/>
    <!-- The tag types that are reported now. -->
    <property name="TagTypes" type="as" access="read"/>
    <!-- The [tag types](#property-type-s) that the reader supports. -->
    <property name="SupportedTagTypes" type="as" access="read"/>
    <!--
      What the reader can do. A call for anything else is `NotSupported`.

      | Word | Meaning |
      | - | - |
      | `presence` | It reports when a tag leaves. Without this, a tag's object is removed after `RemovalMs` |
      | `read`, `write` | `Memory1`, on tags that have memory |
      | `login` | The option `password` |
      | `halt` | `Tag1.Halt` |
      | `beep`, `led` | `Beep`, `Flash` |
      | `field-off` | Its field is off while it is disabled |
      | `reset` | `Reset` |
      | `configure`, `allow-list`, `factory-reset` | The methods of `RwdQt1` |
    -->
    <property name="Capabilities" type="as" access="read"/>
    <!--
      Whether it has seen a tag since this object appeared. Until then, a read-only reader that is
      `ready` cannot be told from a broken one.
    -->
    <property name="HasGivenTag" type="b" access="read"/>
    <!-- The tags that are present. -->
    <property name="Tags" type="ao" access="read"/>

    <!--
      A tag was presented. Its object exists before this signal is sent.

      | Detail | Type | Meaning |
      | - | - | - |
      | `reader` | s | The reader's name |
      | `initial` | b | The tag [may have been lying there already](architecture.md#presence), for example when the port was opened. Do not open a door for it |
      | `boottime-usec` | t | `CLOCK_BOOTTIME` at the read that confirmed the tag |
      | `notations` | a{ss} | As `Tag1.Notations` |
      | `random-id` | b | The tag makes up a new ID for each presentation, as phones do. Do not enrol it |
    -->
    <signal name="TagDetected">
      <arg name="tag" type="o"/>
      <arg name="type" type="s"/>
      <arg name="id" type="s"/>
      <arg name="details" type="a{sv}"/>
    </signal>

    <!--
      A tag is gone, once for each `TagDetected`. The details are `reader` (s) and `reason` (s):

      | Reason | Meaning |
      | - | - |
      | `left` | It was not seen any more |
      | `replaced` | Another tag, or a new announcement, took its place |
      | `expired` | The reader cannot report removal, and `RemovalMs` has passed |
      | `halted` | `Tag1.Halt` |
      | `disabled` | The reader was disabled |
      | `types-changed` | Its type is not reported any more |
      | `fault` | The reader has a fault |
      | `suspend` | The system is going to sleep |
      | `reader-lost` | The reader was unplugged or removed, or the daemon is stopping |
    -->
    <signal name="TagRemoved">
      <arg name="tag" type="o"/>
      <arg name="type" type="s"/>
      <arg name="id" type="s"/>
      <arg name="details" type="a{sv}"/>
    </signal>

    <!--
      The reader saw a tag and withheld its ID. This is sent once for each tap. The reason is
      `refused`: the tag is not on an RWD QT's allow list, or has another Hitag 2 tag password. The
      details are `reader`, `initial` and `boottime-usec`, as in `TagDetected`.
    -->
    <signal name="TagRejected">
      <arg name="reason" type="s"/>
      <arg name="details" type="a{sv}"/>
    </signal>

    <!-- Sounds the buzzer for 1 to 5,000 ms. -->
    <method name="Beep">
      <arg name="ms" type="u" direction="in"/>
    </method>

    <!-- Lights LED 1 or 2, as the manual numbers them, for 1 to 5,000 ms. 0 also means LED 1. -->
    <method name="Flash">
      <arg name="led" type="u" direction="in"/>
      <arg name="ms" type="u" direction="in"/>
    </method>

    <!--
      Stops or resumes looking for tags, and remembers that across replugs and restarts. If the
      state file cannot be written, this and `SetTagTypes` fail with `Failed`, but the change still
      applies until the daemon stops. Needs `org.rfidd.configure`.
    -->
    <method name="SetEnabled">
      <arg name="enabled" type="b" direction="in"/>
    </method>

    <!--
      Chooses the tag types to report. They are remembered across replugs, and also across restarts
      unless the configuration has `TagTypes=`. An RWD QT takes one family at a time, and a change
      of family writes its EEPROM. Needs `org.rfidd.configure`.
    -->
    <method name="SetTagTypes">
      <arg name="types" type="as" direction="in"/>
    </method>

    <!-- Restarts the reader. Needs `org.rfidd.configure`. -->
    <method name="Reset"/>

    <!--
      Returns a socket from which the caller reads a [recording](recordings.md) of the bytes to and
      from the reader, until it closes the socket or the reader goes. The reader goes on working,
      and may have a fault. If the caller falls more than 256 KiB behind, lines are left out and
      the recording says so. A fifth recording of one reader fails with `Busy`. The recording holds
      IDs and passwords, so this needs `org.rfidd.configure`.
    -->
    <method name="Record">
      <arg name="stream" type="h" direction="out"/>
    </method>

    <!--
      Makes other clients' operations fail with `Busy`, until the caller calls `Release` or exits,
      or the reader is unplugged. Returns when no other client's operation is running. Everyone
      still gets the signals. Needs `org.rfidd.write`.
    -->
    <method name="Claim"/>

    <!--
      Ends the caller's claim, if it has one. Fails with `Busy` if another client has the claim.
    -->
    <method name="Release"/>
  </interface>
</node>
