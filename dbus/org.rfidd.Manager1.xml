<?xml version="1.0" encoding="UTF-8"?>
<node>
  <!--
    The service itself, at `/org/rfidd`. That object is also an
    `org.freedesktop.DBus.ObjectManager`, which lists the readers and tags and signals when one is
    added or removed.

    All the daemon's methods use these errors. The names after the first begin with
    `org.rfidd.Error.`. Each message is a sentence that can be shown to the user.

    | Error | Meaning |
    | - | - |
    | `org.freedesktop.DBus.Error.InvalidArgs` | A wrong argument, an unknown option, or an option of the wrong type |
    | `TagLost` | The tag left, or another took its place |
    | `ReaderLost` | The reader was unplugged, removed or stopped answering, or the daemon is stopping or suspending |
    | `Timeout` | The time allowed ran out, or the reader's answer was lost |
    | `NotSupported` | This reader or chip cannot do that |
    | `NotAuthorized` | The caller may not do that |
    | `Protected` | The tag refuses: read-only, locked, hidden, or a wrong password |
    | `Dangerous` | The call needs the option `force`; the message says what it would do |
    | `VerifyFailed` | The data that was read back differs from the data that was written, or a damaged command may have changed something else |
    | `Busy` | The queue is full, or another program has claimed the reader |
    | `Failed` | Any other failure, or `Cancel` ended the call |

    A call that needs polkit joins its reader's queue only after polkit has answered, so a later
    call can overtake it. If one call depends on another, wait for the first one's answer. Calls
    past these limits are refused at once:

    | Limit | For one client | In all | Error |
    | - | - | - | - |
    | Operations waiting for one reader | 32 | 128 | `Busy` |
    | Calls of `WaitForTag` | 64 | 1,024 | `Busy` |
    | Calls waiting for polkit | 32 | 96 | `Busy` |
    | Calls of `AddReader` and `RemoveReader` | | 128 | `Busy` |
    | Calls that the daemon has not yet dispatched | 128 | | `Busy` |
    | Calls per second that expect no reply | 128 | | They are dropped |
    | Bytes of arguments in a call | 65,536 | | `InvalidArgs` |
  -->
  <interface name="org.rfidd.Manager1">
    <!-- The daemon's version. -->
    <property name="Version" type="s" access="read"/>
    <!-- The driver names that `AddReader` takes, `auto` included. -->
    <property name="Drivers" type="as" access="read"/>

    <!--
      Returns a tag that is present now, or else the next one. Fails with `Timeout` after
      `timeout_ms`. 0 means no limit; the caller must then also turn off its own D-Bus timeout.

      | Option | Type | Meaning |
      | - | - | - |
      | `reader` | s | Only the reader of this name. It must be known, but may be absent |
      | `fresh` | b | Only a tag presented after this call, and not an `initial` one |
    -->
    <method name="WaitForTag">
      <arg name="timeout_ms" type="u" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="tag" type="o" direction="out"/>
      <arg name="type" type="s" direction="out"/>
      <arg name="id" type="s" direction="out"/>
    </method>

    <!-- Ends the caller's waits, and its operations that have not begun, with `Failed`. -->
    <method name="Cancel"/>

    <!--
      Lists the USB serial ports, the other ports that are named as readers, and the known
      readers that are absent. It opens nothing. A key is left out if it does not apply.

      | Key | Type | Meaning |
      | - | - | - |
      | `device` | s | The device node, or the configured path; for an absent USB reader, its last device node |
      | `present` | b | Whether the device is there |
      | `name` | s | The reader's name, if the port is a reader. Stations on one line have an entry each |
      | `driver` | s | The driver asked for, which may be `auto` |
      | `source` | s | What names the port: `config`, `udev`, `adopted` or `auto-probe` |
      | `command-line` | b | True if the source is `config` and rfidd's command line names the port |
      | `baud` | u | The baud rate asked for, if it is not the driver's own |
      | `reader` | o | The reader's object, while it is present |
      | `hint` | s | The likely cause, if the device disappeared within seconds of appearing |
      | `vendor-id`, `product-id` | s | The USB IDs, four lower-case hex digits each |
      | `vendor`, `product` | s | The USB maker and product, in words |
      | `serial` | s | The USB serial number |
      | `serial-shared` | b | True if another adapter has the same serial number |
      | `interface` | s | The USB interface number, two hex digits |
      | `usb-path` | s | The USB socket: udev's `ID_PATH` |
      | `kernel-driver` | s | Such as `ftdi_sio`, `ch341` or `cdc_acm` |
    -->
    <method name="ListPorts">
      <arg name="ports" type="aa{sv}" direction="out"/>
    </method>

    <!--
      Adopts a port as a reader, and remembers it across restarts. `device` is an absolute path to a
      serial port that is present, and `driver` is one of `Drivers`. Returns the reader's object at
      once; watch its `State`. Adopting a port again changes its driver, baud rate or name. If the
      configuration or udev names the port, nothing changes and that reader is returned. Needs
      `org.rfidd.configure`.

      | Option | Type | Meaning |
      | - | - | - |
      | `name` | s | 1 to 64 letters, digits, `-`, `_` or `.`. By default the first free one of `reader0`, `reader1`, ... |
      | `baud` | u | For a read-only driver or `auto`, as `Baud=` in `rfidd.conf`. By default the driver's own rate |
    -->
    <method name="AddReader">
      <arg name="device" type="s" direction="in"/>
      <arg name="driver" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="reader" type="o" direction="out"/>
    </method>

    <!--
      Forgets an adopted reader, present or not, and closes its port. If the configuration or udev
      names the reader, the call fails with `Failed` and says where to remove it. If the state file
      cannot be written, this and `AddReader` fail with `Failed` and change nothing. Needs
      `org.rfidd.configure`.
    -->
    <method name="RemoveReader">
      <arg name="name" type="s" direction="in"/>
    </method>
  </interface>
</node>
