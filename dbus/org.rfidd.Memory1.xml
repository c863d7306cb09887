<?xml version="1.0" encoding="UTF-8"?>
<node>
  <!--
    The memory of a tag that has any, on the tag's object. A page (or word) is 4 bytes. Page 1 of
    a Hitag S is `CON0 CON1 CON2 reserved` on every reader.

    `Write`, `Lock`, `Unlock` and `SetPassword` need `org.rfidd.write`, and with `force`
    `org.rfidd.write-dangerous` instead. Every method takes these options:

    | Option | Type | Meaning |
    | - | - | - |
    | `password` | s | 8 hex digits, for this call alone. Without it the factory password is used where a login cannot be avoided: on a Hitag 2, and to change words 0 to 2 of an EM4x50 |
    | `force` | b | Go ahead with what would be `Dangerous` |
    | `dry-run` | b | Give the same verdict and write nothing |
    | `token` | s | The caller's own word, repeated in `Progress` and `WriteFailed` |
    | `timeout-ms` | u | No step is begun later than this after the call, a polkit prompt included. Default 20,000, so that nothing begins after a client has given up; at most 600,000 |

    The four methods that write return:

    | Key | Type | Meaning |
    | - | - | - |
    | `written` | au | The pages that were written; none in a dry run |
    | `planned` | au | The pages that the call writes, in the order of writing |
    | `unverified` | au | Written pages that the tag acknowledged and would not show again |
    | `dry-run` | b | As asked |
    | `dangerous` | b | Whether the call needs `force` |
    | `permanent` | b | Whether a change cannot be undone |
    | `locks-out` | b | Whether this reader may be unable to use the tag afterwards |
    | `summary` | s | What changes, in words |
  -->
  <interface name="org.rfidd.Memory1">
    <!-- The tag's size in pages. 0 for as long as a Hitag S or an NTAG has not told its size. -->
    <property name="PageCount" type="u" access="read"/>

    <!--
      Reads `count` pages. Fails with `Protected` where one of them cannot be read, or reads as
      zeros that may stand for hidden data.
    -->
    <method name="Read">
      <arg name="first" type="u" direction="in"/>
      <arg name="count" type="u" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="data" type="ay" direction="out">
        <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
      </arg>
    </method>

    <!--
      Writes whole pages: user pages first, configuration last, each one read back. The whole
      request is checked before the first byte is written. A configuration, password, key,
      protection, one-time or reserved page is `Dangerous` without `force`.
    -->
    <method name="Write">
      <arg name="first" type="u" direction="in"/>
      <arg name="data" type="ay" direction="in">
        <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
      </arg>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="result" type="a{sv}" direction="out"/>
    </method>

    <!--
      Reads every page, and returns its number, state and data.

      | State | Data |
      | - | - |
      | `ok` | The page's 4 bytes |
      | `protected` | Empty: the tag does not show the page |
      | `uncertain` | The 4 bytes as read, which may not be the page's: zeros that may stand for hidden data, reads that disagree, or a Hitag S page 1 in an unknown order |
    -->
    <method name="Dump">
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="pages" type="a(usay)" direction="out"/>
    </method>

    <!--
      Reads the configuration and says what it means.

      | Key | Type | Meaning |
      | - | - | - |
      | `type` | s | As `Tag1.Type` |
      | `chip` | s | The chip's name |
      | `page-count` | u | As `PageCount` |
      | `roles` | as | For each page: `uid`, `device-id`, `configuration`, `protection`, `one-time`, `password`, `key`, `reserved`, `secret` or `user` |
      | `access` | as | For each page: `read-write`, `read-only` (by design), `locked`, `write-only`, `hidden` (needs the password or a key, or is hidden for good), `hidden-locked` or `unknown` |
      | `configuration` | as | The configuration, a sentence for each fact |
      | `lock-groups` | a(uu) | First page and count of each group that locks as one. Empty where any range goes |
    -->
    <method name="Describe">
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="description" type="a{sv}" direction="out"/>
    </method>

    <!--
      Makes pages read-only. The range must be whole lock groups. Needs `force`. The further
      option `read` (b) also hides the pages, where the chip can.
    -->
    <method name="Lock">
      <arg name="first" type="u" direction="in"/>
      <arg name="count" type="u" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="result" type="a{sv}" direction="out"/>
    </method>

    <!-- Undoes `Lock`, hiding included. `Protected` where the lock is permanent. Needs `force`. -->
    <method name="Unlock">
      <arg name="first" type="u" direction="in"/>
      <arg name="count" type="u" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="result" type="a{sv}" direction="out"/>
    </method>

    <!--
      Sets the password of an EM4x50, Hitag 2, NTAG or Ultralight EV1 to 8 hex digits; the option
      `password` is the old one. Needs `force`. The further option `required` (b) turns the password
      check for writes on or off, except on a Hitag 2. With it, `read` (b) says whether an NTAG or
      Ultralight EV1 needs the password for reads too; if it is left out, that stays as it is.
    -->
    <method name="SetPassword">
      <arg name="new" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="result" type="a{sv}" direction="out"/>
    </method>

    <!-- How many pages of the call are done. Sent to the caller only. -->
    <signal name="Progress">
      <arg name="token" type="s"/>
      <arg name="done" type="u"/>
      <arg name="total" type="u"/>
    </signal>

    <!--
      A write failed, other than by being refused in its checks. Sent to the caller only, before
      the error, and even where the tag's object has gone. `pages` has three lists (au) that
      together hold every planned page: `written` (to this very tag), `unwritten` (untouched)
      and `unknown`.
    -->
    <signal name="WriteFailed">
      <arg name="token" type="s"/>
      <arg name="pages" type="a{sv}"/>
    </signal>
  </interface>
</node>
