<?xml version="1.0" encoding="UTF-8"?>
<node>
  <!--
    A door of `rfid-gate`, at `/org/rfidd/gate/door/NAME`. `NAME` is escaped in the same way as a
    reader's name. The gate owns the bus name `org.rfidd.Gate`, and lists its doors through an
    `org.freedesktop.DBus.ObjectManager` at `/org/rfidd/gate`. If that name has no owner, the gate
    is not running, and the doors are out of service.

    [Security](security.md#who-can-hear-the-gate) says who may use this interface. No property,
    signal or error contains a badge's ID or number, and no method unlocks a door. If the name on a
    badge contains that badge's number, an empty name is sent instead.

    The gate sends `PropertiesChanged` before the `Decided` or `SessionEnded` that explains the
    change. It sends these signals without waiting for the door's actions to finish.
  -->
  <interface name="org.rfidd.Door1">
    <!-- The name in `gate.conf`. -->
    <property name="Name" type="s" access="read"/>
    <!-- `pulse`, `toggle` or `while-present`. The last two have sessions. -->
    <property name="Mode" type="s" access="read"/>
    <!--
      `locked` or `unlocked`. A door is unlocked during a session, for `OpenSeconds` after a pulse
      began, and while its `UnlockSchedule=` holds it open.
    -->
    <property name="State" type="s" access="read"/>
    <!-- Whether a session is running. `End` and `Extend` act on that session. -->
    <property name="InSession" type="b" access="read"/>
    <!--
      The name on the badge that has the session. It is empty if there is no session, if the badge
      has no name, or if `rfid-gate open` started the session.
    -->
    <property name="Holder" type="s" access="read"/>
    <!--
      The `CLOCK_BOOTTIME` at which the session times out. It is 0 if there is no session, or if
      the session has no time limit.
    -->
    <property name="EndsUsec" type="t" access="read"/>
    <!-- The time limit of a session, from `SessionSeconds=`, or 0 if the door sets none. -->
    <property name="SessionUsec" type="t" access="read"/>
    <!-- `closed` or `open`. It is `none` if the door has no contact, or the contact cannot be read. -->
    <property name="Contact" type="s" access="read"/>
    <!--
      `held` if the door has been open for too long, `forced` if it was opened while locked, and
      otherwise empty. An alarm ends when the door closes.
    -->
    <property name="Alarm" type="s" access="read"/>
    <!--
      Empty if a badge can unlock the door now. Otherwise the door is out of service, and this is a
      stable word for the cause. A session that is already running may continue.

      | Word | Cause |
      | - | - |
      | `daemon` | `rfidd` is not running |
      | `reader` | None of the door's readers is ready |
      | `no-presence` | The mode is `while-present`, and no ready reader reports when a tag leaves |
      | `database` | The badges cannot be read |
      | `lock` | The `Gpio=` line cannot be driven, or the last attempt to lock the door failed |
    -->
    <property name="FaultCode" type="s" access="read"/>

    <!--
      The gate decided on a tap, on `rfid-gate open`, or on a press of the exit button. `decision`
      is `granted` or `denied`, and `reason` is one of [the gate's reasons](gate.md#decisions). If
      the holder taps to end a session, the gate sends only `SessionEnded`.

      | Detail | Type | Meaning |
      | - | - | - |
      | `name` | s | The name on the badge; empty if there is none |
      | `reader` | s | The reader's name; empty if there was no tap |
      | `boottime-usec` | t | `CLOCK_BOOTTIME` of the tap or the request |

      A screen should not show a denial with the reason `initial`, `held` or `stale`, because nobody
      has just tapped.
    -->
    <signal name="Decided">
      <arg name="decision" type="s"/>
      <arg name="reason" type="s"/>
      <arg name="details" type="a{sv}"/>
    </signal>

    <!--
      A session ended. The details are the holder's `name` (s), and the session's `length-usec` (t).

      | Cause | Meaning |
      | - | - |
      | `tap` | The same badge was tapped again |
      | `removed` | The badge was off the reader for longer than `GraceSeconds` |
      | `timeout` | `SessionSeconds` ran out |
      | `request` | A program called `End` |
      | `by-hand` | Someone ran `rfid-gate lock` |
      | `taken-over` | Another badge started a session, with `TakeOver=yes` |
      | `revoked`, `expired`, `schedule`, `wrong-door`, `not-yet-valid`, `unknown` | The badge would now be denied for this reason |
      | `reader-lost` | During a `while-present` session, the reader was lost or the daemon stopped |
      | `failed` | An action that unlocks the door failed |
      | `reload` | A reload changed or removed the door |
      | `stopped` | The gate is stopping |
    -->
    <signal name="SessionEnded">
      <arg name="cause" type="s"/>
      <arg name="details" type="a{sv}"/>
    </signal>

    <!-- Ends the session and locks the door. It does nothing if there is no session. -->
    <method name="End"/>

    <!--
      Restarts the time limit, so that the session ends `SessionSeconds` from now. Fails with
      `org.rfidd.Error.Failed` if there is no session.
    -->
    <method name="Extend"/>
  </interface>
</node>
