<?xml version="1.0" encoding="UTF-8"?>
<node>
  <!--
    The NDEF message of an NTAG or Ultralight (type `ntag`), on the tag's object. This is what
    phones read. Both methods take the options of `Memory1`.

    A message is a list of records, and a record has these keys:

    | Key | Type | Meaning |
    | - | - | - |
    | `tnf` | y | How to read `type`: 0 empty, 1 well-known, 2 media type, 3 absolute URI, 4 external, 5 unknown |
    | `type`, `id`, `payload` | ay | The record's raw fields. A chunked record is joined into one |
    | `uri` | s | The whole URI of a URI record, or of a record with `tnf` 3 |
    | `text`, `language` | s | The text of a text record, and its language code |

    Anyone can write a tag. Treat `uri` and `text` as untrusted: they may hold control characters.
  -->
  <interface name="org.rfidd.Ndef1">
    <!--
      Reads the message. An empty message has no records. If a URI or text is not valid Unicode, the
      record has no `uri` or `text`, but still has its `payload`. Fails with `NotSupported` if the
      tag is not formatted for NDEF, and with `Failed` if the message is malformed.
    -->
    <method name="Read">
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="records" type="aa{sv}" direction="out"/>
    </method>

    <!--
      Replaces the message. An empty list of records writes an empty message. A record from `Read`
      can be written unchanged. Any record may have an `id`, and needs one of these sets of keys:

      - `uri`
      - `text`, and optionally `language`, which is `en` by default
      - `tnf`, `type` and `payload`

      If the message does not fit, the call fails with `InvalidArgs` and writes nothing. If page 3
      of the tag is blank, the call also formats the tag, which is permanent and needs `force`. The
      permissions and the result are those of `Memory1.Write`. [The guide](nfc.md#ndef) gives the
      size limits, and says what an interrupted write leaves on the tag.
    -->
    <method name="Write">
      <arg name="records" type="aa{sv}" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="result" type="a{sv}" direction="out"/>
    </method>

    <!-- The same as `Memory1.Progress`, for `Write`. -->
    <signal name="Progress">
      <arg name="token" type="s"/>
      <arg name="done" type="u"/>
      <arg name="total" type="u"/>
    </signal>

    <!--
      The same as `Memory1.WriteFailed`. The page that holds the message's length is listed as
      `unknown` until it has its final value.
    -->
    <signal name="WriteFailed">
      <arg name="token" type="s"/>
      <arg name="pages" type="a{sv}"/>
    </signal>
  </interface>
</node>
