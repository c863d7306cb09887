<?xml version="1.0" encoding="UTF-8"?>
<node>
  <!--
    The NDEF message of an NTAG or Ultralight (type `ntag`), on the tag's object. This is what
    phones read. Both methods take the options of `Memory1`.

    A message is a list of records, and a record has these keys:

    | Key | Type | Meaning |
    | - | - | - |
    | `tnf` | y | How to read `type`: 0 empty, 1 well-known, 2 media type, 3 absolute URI, 4 external, 5 unknown |
    | `type`, `id`, `payload` | ay | The record's fields. Chunks are joined |
    | `uri` | s | The whole URI of a URI record, or of a record with `tnf` 3 |
    | `text`, `language` | s | The text of a text record, and its language code |

    Anyone can write a tag. Treat `uri` and `text` as untrusted: they may hold control characters.
  -->
  <interface name="org.rfidd.Ndef1">
    <!--
      Reads the message. An empty message has no records. A URI or text that is not valid Unicode
      is left out, and the record's `payload` still has it. Fails with `NotSupported` if the tag is
      not formatted for NDEF, and with `Failed` if the message is malformed.
    -->
    <method name="Read">
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="records" type="aa{sv}" direction="out"/>
    </method>

    <!--
      Replaces the message. No records make an empty message. A record is given as `uri`, as `text`
      with an optional `language` (default `en`), or as `tnf`, `type` and `payload`; each may have
      an `id`. A record from `Read` can be written as it is.

      A message that does not fit fails with `InvalidArgs` before the first write. If the write is
      interrupted, the tag holds the old message, an empty one or the new one. A tag whose page 3
      is blank is formatted too, which is permanent and needs `force`. The permissions and the
      result are those of `Memory1.Write`.
    -->
    <method name="Write">
      <arg name="records" type="aa{sv}" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="result" type="a{sv}" direction="out"/>
    </method>

    <!-- As `Memory1.Progress`, for `Write`. -->
    <signal name="Progress">
      <arg name="token" type="s"/>
      <arg name="done" type="u"/>
      <arg name="total" type="u"/>
    </signal>

    <!-- As `Memory1.WriteFailed`. The page with the length is `unknown` until it is final. -->
    <signal name="WriteFailed">
      <arg name="token" type="s"/>
      <arg name="pages" type="a{sv}"/>
    </signal>
  </interface>
</node>
