<?xml version="1.0" encoding="UTF-8"?>
<node>
  <!--
    A tag's memory, on the object of each tag that has memory. [Tag memory](tag-memory.md) explains
    the chips and the safe write. A page (or word) is 4 bytes. Page 1 of a Hitag S is
    `CON0 CON1 CON2 reserved` on every reader, once its
    [byte order](tag-memory.md#the-byte-order-of-page-1) is known.

    `Write`, `Lock`, `Unlock` and `SetPassword` need `org.rfidd.write`, and with `force`
    `org.rfidd.write-dangerous` instead. Every method takes these options:

    | Option | Type | Meaning |
    | - | - | - |
    | `password` | s | 8 hex digits, for this call alone. Without it, the factory password is used if a login is needed: on a Hitag 2, and to change words 0 to 2 of an EM4x50 |
    | `force` | b | Make a change that would fail with `Dangerous` |
    | `dry-run` | b | Run the same checks and write nothing |
    | `token` | s | Any text. It is repeated in `Progress` and `WriteFailed` |
    | `timeout-ms` | u | No step starts later than this after the call, including any time spent at a polkit prompt. The default is 20,000, so that nothing starts after a client's own timeout. The limit is 600,000 |

    The four methods that write return:

    | Key | Type | Meaning |
    | - | - | - |
    | `written` | au | The pages that were written, or were skipped because they already held the data. Empty in a dry run |
    | `planned` | au | The pages that the call writes, in the order of writing |
    | `unverified` | au | Written pages that the tag acknowledged, and that cannot be read back |
    | `dry-run` | b | As asked |
    | `dangerous` | b | Whether the call needs `force` |
    | `permanent` | b | Whether a change cannot be undone |
    | `locks-out` | b | Whether this reader may be unable to use the tag afterwards |
    | `summary` | s | What changes, in words |
    | `warning` | s | Usually absent. A message that the user should see, for example that this reader may be unable to undo a lock |
  -->
  <interface name="org.rfidd.Memory1">
    <!--
      The tag's size in pages. It is 0 until the size of a Hitag S or an NTAG is known, which can be
      just after `TagDetected`. Watch the property for that change.
    -->
    <property name="PageCount" type="u" access="read"/>

    <!--
      Reads `count` pages. Fails with `Protected` if the tag hides one of them, or gives zeros that
      may stand for hidden data. Fails with `Failed` if a page that is not hidden cannot be read,
      and with `NotAuthorized` if a page holds a
      [password that the caller may not see](security.md#passwords-that-a-reader-supplies).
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
      | `protected` | Empty: the tag hides the page, or the caller may not see it |
      | `uncertain` | 4 bytes that [may not be the page's](tag-memory.md#reading). They are zeros if the page did not answer |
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
      | `access` | as | For each page: `read-write`, `read-only` (by design), `locked`, `write-only`, `hidden` (needs the password or a key, or is hidden permanently), `hidden-locked` or `unknown` |
      | `configuration` | as | The configuration, a sentence for each fact |
      | `lock-groups` | a(uu) | First page and count of each group that locks as one. Empty if any range can be locked |
    -->
    <method name="Describe">
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="description" type="a{sv}" direction="out"/>
    </method>

    <!--
      Makes pages read-only. The range must be whole lock groups. Needs `force`. The further
      option `read` (b) also hides the pages, if the chip can.
    -->
    <method name="Lock">
      <arg name="first" type="u" direction="in"/>
      <arg name="count" type="u" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="result" type="a{sv}" direction="out"/>
    </method>

    <!--
      Undoes `Lock` and its hiding. Fails with `Protected` if the lock is permanent. Needs `force`.
    -->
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
      A write failed part-way, or lost its tag or its reader. This is not sent if the checks refuse
      the request. It goes to the caller only, before the error, even if the tag's object has gone.
      `pages` has [three lists](tag-memory.md#the-safe-write) (au): `written`, `unwritten` and
      `unknown`. Together they hold every planned page.
    -->
    <signal name="WriteFailed">
      <arg name="token" type="s"/>
      <arg name="pages" type="a{sv}"/>
    </signal>
  </interface>
</node>
