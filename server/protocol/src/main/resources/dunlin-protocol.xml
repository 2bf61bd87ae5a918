<?xml version="1.0" encoding="UTF-8"?>
<!--
  Dunlin's wire messages, in Simple Binary Encoding. docs/protocol.md explains connections and frames, and
  docs/errors.md the error codes. A choice of a set gives the number of its bit, from 0.

  To stay compatible, a later version may only: add a message; append a field to a message's or a group's block;
  append a data element to a message; add a value to an enum or a bit to a set. A new group, or new data inside a
  group, moves what follows it, so it needs a new message.
-->
<sbe:messageSchema xmlns:sbe="http://fixprotocol.io/2016/sbe" package="dev.dunlin.internal.protocol.messages"
    description="The flyweights that sbe-tool generates from dunlin-protocol.xml." id="1" version="2" byteOrder="littleEndian">
  <types>
    <composite name="messageHeader">
      <type name="blockLength" primitiveType="uint16"/>
      <type name="templateId" primitiveType="uint16"/>
      <type name="schemaId" primitiveType="uint16"/>
      <type name="version" primitiveType="uint16"/>
      <type name="requestId" primitiveType="int64"/>
      <type name="timeoutMs" primitiveType="uint32"/>
    </composite>
    <!-- sbe-tool warns of a count wider than 16 bits, but a search may return a million hits. -->
    <composite name="groupSizeEncoding">
      <type name="blockLength" primitiveType="uint16"/>
      <type name="numInGroup" primitiveType="uint32" maxValue="1073741824"/>
    </composite>
    <composite name="bytes">
      <type name="length" primitiveType="uint32" maxValue="1073741824"/>
      <type name="varData" primitiveType="uint8" length="0"/>
    </composite>
    <composite name="text">
      <type name="length" primitiveType="uint32" maxValue="1073741824"/>
      <type name="varData" primitiveType="uint8" length="0" characterEncoding="UTF-8"/>
    </composite>

    <enum name="ErrorCode" encodingType="uint16">
      <validValue name="PROTOCOL">1</validValue>
      <validValue name="UNSUPPORTED">2</validValue>
      <validValue name="INTERNAL">3</validValue>
      <validValue name="OVERLOADED">4</validValue>
      <validValue name="UNAVAILABLE">5</validValue>
      <validValue name="DEADLINE_EXCEEDED">6</validValue>
      <validValue name="LIMIT_EXCEEDED">7</validValue>
      <validValue name="BAD_REQUEST">8</validValue>
      <validValue name="BAD_QUERY">9</validValue>
      <validValue name="BAD_DOCUMENT">10</validValue>
      <validValue name="NO_SUCH_INDEX">11</validValue>
      <validValue name="INDEX_EXISTS">12</validValue>
      <validValue name="CORRUPT">13</validValue>
      <validValue name="UNSUPPORTED_FORMAT">14</validValue>
      <validValue name="STORAGE">15</validValue>
      <validValue name="UNAUTHENTICATED">16</validValue>
      <validValue name="FORBIDDEN">17</validValue>
      <validValue name="CONFLICT">18</validValue>
    </enum>
    <enum name="Operation" encodingType="uint8">
      <validValue name="PUT">1</validValue>
      <validValue name="DELETE">2</validValue>
      <validValue name="PUT_IF">3</validValue>
      <validValue name="DELETE_IF">4</validValue>
      <validValue name="UPDATE" sinceVersion="2">5</validValue>
      <validValue name="UPDATE_IF" sinceVersion="2">6</validValue>
    </enum>
    <enum name="RecordOutcome" encodingType="uint8">
      <validValue name="STORED">1</validValue>
      <validValue name="DELETED">2</validValue>
      <validValue name="NOT_FOUND">3</validValue>
      <validValue name="REJECTED">4</validValue>
      <validValue name="UNCHANGED" sinceVersion="2">5</validValue>
    </enum>
    <!--
      Says which member of a sort value or a facet's value holds it. NONE has no value, and KEYWORD is in "keyword". The
      rest are in "number": an INTEGER as it is, a DATE as milliseconds since 1970, a BOOLEAN as 1 or 0, and a FLOAT or a
      SCORE as the bits of a double.
    -->
    <enum name="ValueKind" encodingType="uint8">
      <validValue name="NONE">0</validValue>
      <validValue name="KEYWORD">1</validValue>
      <validValue name="INTEGER">2</validValue>
      <validValue name="FLOAT">3</validValue>
      <validValue name="DATE">4</validValue>
      <validValue name="BOOLEAN">5</validValue>
      <validValue name="SCORE">6</validValue>
    </enum>
    <enum name="ShardReadKind" encodingType="uint8">
      <validValue name="WAIT">1</validValue>
      <validValue name="ASK">2</validValue>
      <validValue name="SEARCH">20</validValue>
      <validValue name="GET">4</validValue>
      <validValue name="STATS">5</validValue>
      <validValue name="LIST">6</validValue>
      <validValue name="SCAN">7</validValue>
      <validValue name="RESUME">8</validValue>
      <!-- 3 and 9 were used by the first release. -->
      <validValue name="PIN">10</validValue>
      <validValue name="PINNED">11</validValue>
      <validValue name="UNPIN">12</validValue>
    </enum>
    <set name="ShardReadFlags" encodingType="uint8">
      <choice name="again">0</choice>
    </set>
    <set name="FailureFlags" encodingType="uint8">
      <choice name="retryable">0</choice>
      <choice name="outcomeUnknown">1</choice>
    </set>
    <set name="SearchFlags" encodingType="uint8">
      <choice name="count">0</choice>
      <choice name="fields">1</choice>
    </set>
    <set name="FullSearchFlags" encodingType="uint8">
      <choice name="count">0</choice>
      <choice name="fields">1</choice>
      <choice name="cursors">2</choice>
      <choice name="explain">3</choice>
      <choice name="partial">4</choice>
      <choice name="strict">5</choice>
    </set>
    <set name="SnippetFlags" encodingType="uint8">
      <choice name="continues">0</choice>
    </set>
    <set name="GetFlags" encodingType="uint8">
      <choice name="found">0</choice>
    </set>
    <set name="ScanFlags" encodingType="uint8">
      <choice name="resume">0</choice>
    </set>
    <set name="RestoreFlags" encodingType="uint8">
      <choice name="replace">0</choice>
    </set>
    <set name="CreateFlags" encodingType="uint8">
      <choice name="ifMissing">0</choice>
      <choice name="k1Given">1</choice>
      <choice name="bGiven">2</choice>
      <choice name="storeTextGiven">3</choice>
      <choice name="storeText">4</choice>
      <choice name="schemaGiven">5</choice>
    </set>
  </types>

  <!--
    Requests. The semanticType is the right that a token must have on the index in the data element "index": read, write or
    admin, or "any" if every token will do. The server enforces it from this file. The index may be an alias,
    and for searches, suggestions and GetSchema a list or a pattern: see docs/aliases.md.
  -->
  <!--
    The client speaks the versions from oldestVersion to the one in its header. A server that speaks none of them says
    goodbye with UNSUPPORTED. The token is the secret, or empty. A server that needs a token and does not accept this one,
    now or after it has been revoked, says goodbye with UNAUTHENTICATED.
  -->
  <sbe:message name="Hello" id="1" semanticType="any">
    <field name="oldestVersion" id="1" type="uint16"/>
    <data name="token" id="2" type="text"/>
  </sbe:message>
  <sbe:message name="Ping" id="2" semanticType="any"/>
  <!--
    Runs a query on one snapshot, passes over the best skipHits hits, and returns at most maxHits, best first. The flag
    "count" asks for the exact total, which is otherwise -1. The flag "fields" asks for each hit's json. To count only, set
    "count", and maxHits to 0.
  -->
  <sbe:message name="Search" id="3" semanticType="read">
    <field name="maxHits" id="1" type="uint32"/>
    <field name="skipHits" id="2" type="uint32"/>
    <field name="flags" id="3" type="SearchFlags"/>
    <data name="index" id="4" type="text"/>
    <data name="query" id="5" type="text"/>
  </sbe:message>
  <sbe:message name="Get" id="4" semanticType="read">
    <data name="index" id="1" type="text"/>
    <data name="id" id="2" type="text"/>
  </sbe:message>
  <!--
    Applies the records in order, to an index that exists. A put's json is one object of fields, and replaces any document
    with that id. A delete's json is empty.

    An update merges changes into the stored document, as RFC 7396 says. Its json is a uint8 of flags, the int32 length of
    the changes, the changes, and perhaps a second object. With flag 1, a missing document is created: as the second object,
    or else from the changes. With flag 2, null is a value and removes nothing. Without flag 4, an update that changes
    nothing has the outcome UNCHANGED, and the version stays.

    The conditions are an int64 for each PUT_IF, UPDATE_IF and DELETE_IF, in order: the version that the id must have, 0 if the id must
    be new, or -1 if it must exist. Without such records the element may be left out.
  -->
  <sbe:message name="Write" id="5" semanticType="write">
    <group name="records" id="1">
      <field name="operation" id="2" type="Operation"/>
      <data name="id" id="3" type="text"/>
      <data name="json" id="4" type="text"/>
    </group>
    <data name="index" id="5" type="text"/>
    <data name="conditions" id="6" type="bytes" sinceVersion="2"/>
  </sbe:message>
  <!-- Deletes every match of a strict query, at its place in the order of writes. -->
  <sbe:message name="DeleteByQuery" id="6" semanticType="write">
    <data name="index" id="1" type="text"/>
    <data name="query" id="2" type="text"/>
  </sbe:message>
  <!--
    A setting that is not given takes its default. The flags say whether k1, b, storeText and the schema are given, and the
    analyzer is given unless it is empty. A schema that is not given is not read, and may be left out.

    With "ifMissing", an index that exists is no error, and gains the schema's fields. If it contradicts a given setting,
    the reply is BAD_REQUEST.
  -->
  <sbe:message name="CreateIndex" id="7" semanticType="admin">
    <field name="k1" id="1" type="float"/>
    <field name="b" id="2" type="float"/>
    <field name="flags" id="3" type="CreateFlags"/>
    <data name="index" id="4" type="text"/>
    <data name="analyzer" id="5" type="text"/>
    <data name="schema" id="6" type="text"/>
  </sbe:message>
  <sbe:message name="ListIndexes" id="8" semanticType="any"/>
  <sbe:message name="DropIndex" id="9" semanticType="admin">
    <data name="index" id="1" type="text"/>
  </sbe:message>
  <!-- Rewrites the index as one segment of the tier "fast" or "compact", and replies when that is done. -->
  <sbe:message name="Merge" id="10" semanticType="admin">
    <data name="index" id="1" type="text"/>
    <data name="tier" id="2" type="text"/>
  </sbe:message>
  <!--
    Begins to index the stored documents again under other settings, and answers once that is durable. The flags are those
    of CreateIndex. A setting that is not given stays, and so does a field that the schema does not name, unless
    "replaceSchema" is 1.
  -->
  <sbe:message name="Rebuild" id="24" semanticType="admin" sinceVersion="2">
    <field name="k1" id="1" type="float"/>
    <field name="b" id="2" type="float"/>
    <field name="flags" id="3" type="CreateFlags"/>
    <field name="replaceSchema" id="4" type="uint8"/>
    <data name="index" id="5" type="text"/>
    <data name="analyzer" id="6" type="text"/>
    <data name="schema" id="7" type="text"/>
  </sbe:message>
  <sbe:message name="CancelRebuild" id="25" semanticType="admin" sinceVersion="2">
    <data name="index" id="1" type="text"/>
  </sbe:message>
  <sbe:message name="GetRebuild" id="26" semanticType="read" sinceVersion="2">
    <data name="index" id="1" type="text"/>
  </sbe:message>
  <sbe:message name="Stats" id="11" semanticType="read">
    <data name="index" id="1" type="text"/>
  </sbe:message>
  <!-- Copies the index into _backups/NAME in the server's data folder. The reply has that path. -->
  <sbe:message name="Backup" id="12" semanticType="admin">
    <data name="index" id="1" type="text"/>
    <data name="name" id="2" type="text"/>
  </sbe:message>
  <!--
    Reads every document of one snapshot, in the order of writing. Without flags it takes the snapshot and returns the first
    page, of about 128 KiB. With "resume" it returns the next page; repeat the index, on which the token is checked. An
    empty page is the end.

    A connection has at most one scan, which keeps its segments in memory and on disk. The scan ends at the empty page, when
    reading a page fails, at the next new scan, or with the connection, and "resume" then gets BAD_REQUEST. It also ends
    when no page has been asked for within the server's scan time-out, and "resume" then gets LIMIT_EXCEEDED.
  -->
  <sbe:message name="Scan" id="13" semanticType="read">
    <field name="flags" id="1" type="ScanFlags"/>
    <data name="index" id="2" type="text"/>
  </sbe:message>
  <!--
    A search with fixed fields for the options of docs/results.md. It gains no new ones, which go to OptionSearch. A sort
    key is text, such as "price:desc". An empty "after" asks for nothing, and nor does a snippetCount, expansion or
    pairBonus of 0.

    The flags "count" and "fields" are those of Search. "cursors" and "explain" ask for each hit's cursor and steps.
    "partial" lets a cluster's root leave out shards, and "strict" makes the search the dry run of a delete.
  -->
  <sbe:message name="FullSearch" id="14" semanticType="read">
    <field name="maxHits" id="1" type="uint32"/>
    <field name="skipHits" id="2" type="uint32"/>
    <field name="snippetCount" id="3" type="uint32"/>
    <field name="snippetLength" id="4" type="uint32"/>
    <field name="expansion" id="5" type="uint32"/>
    <field name="pairBonus" id="6" type="float"/>
    <field name="flags" id="7" type="FullSearchFlags"/>
    <group name="filters" id="8">
      <data name="query" id="9" type="text"/>
    </group>
    <group name="sortKeys" id="10">
      <data name="key" id="11" type="text"/>
    </group>
    <group name="facets" id="12">
      <field name="maxValues" id="13" type="uint32"/>
      <data name="field" id="14" type="text"/>
    </group>
    <data name="index" id="15" type="text"/>
    <data name="query" id="16" type="text"/>
    <data name="after" id="17" type="text"/>
  </sbe:message>
  <!--
    A search with any options of docs/results.md, under the names and with the defaults that they have over HTTP: for
    example, the name "sort" and the value "price:desc". An option with several values has an entry for each, and nothing is
    split at commas. An unknown name gets BAD_REQUEST, and q, weights and timeout-ms are not options. Unlike Search, it
    makes the server allocate.
  -->
  <sbe:message name="OptionSearch" id="20" semanticType="read" sinceVersion="2">
    <group name="options" id="1">
      <data name="name" id="2" type="text"/>
      <data name="value" id="3" type="text"/>
    </group>
    <data name="index" id="4" type="text"/>
    <data name="query" id="5" type="text"/>
  </sbe:message>
  <!-- From 1 to 256 searches on one snapshot, each as in OptionSearch. One that is refused fails them all. -->
  <sbe:message name="MultiSearch" id="21" semanticType="read" sinceVersion="2">
    <group name="searches" id="1">
      <group name="options" id="2">
        <data name="name" id="3" type="text"/>
        <data name="value" id="4" type="text"/>
      </group>
      <data name="query" id="5" type="text"/>
    </group>
    <data name="index" id="6" type="text"/>
  </sbe:message>
  <!-- Suggests from one field, or from all text fields if it is empty. -->
  <sbe:message name="Suggest" id="15" semanticType="read">
    <field name="maxSuggestions" id="1" type="uint32"/>
    <data name="index" id="2" type="text"/>
    <data name="field" id="3" type="text"/>
    <data name="text" id="4" type="text"/>
  </sbe:message>
  <!-- The same, from only those documents that match every filter. -->
  <sbe:message name="FilteredSuggest" id="39" semanticType="read" sinceVersion="2">
    <field name="maxSuggestions" id="1" type="uint32"/>
    <group name="filters" id="2">
      <data name="query" id="3" type="text"/>
    </group>
    <data name="index" id="4" type="text"/>
    <data name="field" id="5" type="text"/>
    <data name="text" id="6" type="text"/>
  </sbe:message>
  <!-- Shows what a field or a named analyzer makes of a text. With both names empty, it is the index's analyzer. -->
  <sbe:message name="Analyze" id="30" semanticType="read" sinceVersion="2">
    <data name="index" id="1" type="text"/>
    <data name="field" id="2" type="text"/>
    <data name="analyzer" id="3" type="text"/>
    <data name="text" id="4" type="text"/>
  </sbe:message>
  <!-- Adds all the fields of a schema in JSON, or none. -->
  <sbe:message name="Declare" id="16" semanticType="write">
    <data name="index" id="1" type="text"/>
    <data name="schema" id="2" type="text"/>
  </sbe:message>
  <sbe:message name="GetSchema" id="17" semanticType="read">
    <data name="index" id="1" type="text"/>
  </sbe:message>
  <sbe:message name="GetVocabulary" id="18" semanticType="read">
    <data name="index" id="1" type="text"/>
  </sbe:message>
  <!--
    Verifies the index "source" in _backups/BACKUP, and opens a copy of it as "index". An empty source means the same name.
    The flag "replace" lets the copy replace an index that exists. The token needs admin on both names.
  -->
  <sbe:message name="Restore" id="19" semanticType="admin">
    <field name="flags" id="1" type="RestoreFlags"/>
    <data name="index" id="2" type="text"/>
    <data name="backup" id="3" type="text"/>
    <data name="source" id="4" type="text"/>
  </sbe:message>
  <!-- Lists the aliases that the token may search. -->
  <sbe:message name="ListAliases" id="22" semanticType="any" sinceVersion="2"/>
  <!--
    Applies all the changes at one moment, or none. An action is "set", "add", "write", "remove" or "drop", as in
    docs/aliases.md, and the target is an index, or empty for "drop". The token needs admin on every name.
  -->
  <sbe:message name="ChangeAliases" id="23" semanticType="any" sinceVersion="2">
    <group name="changes" id="1">
      <data name="action" id="2" type="text"/>
      <data name="alias" id="3" type="text"/>
      <data name="target" id="4" type="text"/>
    </group>
  </sbe:message>
  <!-- From a root to a node. The bodies are internal, and the package cluster.read defines them. -->
  <sbe:message name="ShardRead" id="120" semanticType="read">
    <field name="floor" id="1" type="int64"/>
    <field name="shard" id="2" type="uint16"/>
    <field name="shards" id="3" type="uint16"/>
    <field name="kind" id="4" type="ShardReadKind"/>
    <data name="index" id="5" type="text"/>
    <data name="body" id="6" type="bytes"/>
  </sbe:message>

  <!-- Replies. One that answers a single kind of request has that request's id plus 1000. -->
  <sbe:message name="Failure" id="999">
    <field name="code" id="1" type="ErrorCode"/>
    <field name="flags" id="2" type="FailureFlags"/>
    <data name="message" id="3" type="text"/>
  </sbe:message>
  <sbe:message name="Done" id="1000"/>
  <!-- maxFrameBytes is the largest request that the server takes. The header has the version that it speaks. -->
  <sbe:message name="Welcome" id="1001">
    <field name="maxFrameBytes" id="1" type="uint32"/>
  </sbe:message>
  <!--
    A document's json is empty, here and in the other replies, if it was not asked for or the index stores no text. The
    notes have a line each. If the search named an alias, a list or a pattern, "indexes" has each hit's index, with commas
    between them.
  -->
  <sbe:message name="SearchReply" id="1003">
    <field name="total" id="1" type="int64"/>
    <group name="hits" id="2">
      <field name="score" id="3" type="float"/>
      <data name="id" id="4" type="text"/>
      <data name="json" id="5" type="text"/>
    </group>
    <data name="notes" id="6" type="text" sinceVersion="2"/>
    <data name="indexes" id="7" type="text" sinceVersion="2"/>
  </sbe:message>
  <!-- If the id was not found, the version is 0 and the json is empty. -->
  <sbe:message name="GetReply" id="1004">
    <field name="flags" id="1" type="GetFlags"/>
    <field name="version" id="3" type="int64" sinceVersion="2"/>
    <data name="json" id="2" type="text"/>
  </sbe:message>
  <!--
    Has an outcome for each record, and a rejection for each rejected one, whose position counts from 0. The other records
    have become visible together, and are durable. The sequence is the index's sequence number after the batch.

    The versions are an int64 for each record: the version that it put, or 0. Bit r % 8 of byte r / 8 of "replaced" is set
    if the put at position r replaced a document. Zero bytes at its end are left out.
  -->
  <sbe:message name="WriteReply" id="1005">
    <field name="sequence" id="1" type="int64"/>
    <group name="outcomes" id="2">
      <field name="outcome" id="3" type="RecordOutcome"/>
    </group>
    <group name="rejections" id="4">
      <field name="position" id="5" type="uint32"/>
      <field name="code" id="6" type="ErrorCode"/>
      <data name="message" id="7" type="text"/>
    </group>
    <data name="versions" id="8" type="bytes" sinceVersion="2"/>
    <data name="replaced" id="9" type="bytes" sinceVersion="2"/>
  </sbe:message>
  <sbe:message name="DeleteByQueryReply" id="1006">
    <field name="sequence" id="1" type="int64"/>
    <field name="deleted" id="2" type="int64"/>
  </sbe:message>
  <sbe:message name="ListIndexesReply" id="1008">
    <group name="indexes" id="1">
      <data name="name" id="2" type="text"/>
    </group>
  </sbe:message>
  <!-- The json is what the HTTP route for statistics returns, and openapi.json describes it. -->
  <sbe:message name="StatsReply" id="1011">
    <data name="json" id="1" type="text"/>
  </sbe:message>
  <sbe:message name="BackupReply" id="1012">
    <data name="folder" id="1" type="text"/>
  </sbe:message>
  <sbe:message name="ScanReply" id="1013">
    <group name="documents" id="1">
      <data name="id" id="2" type="text"/>
      <data name="json" id="3" type="text"/>
    </group>
  </sbe:message>
  <!--
    missingShards is 0 unless the answer is partial. The steps are the tree of an explanation, each step before its parts. A
    snippet's offsets count UTF-16 units, although its text comes as UTF-8, and "continues" says that the field's value goes
    on.
  -->
  <sbe:message name="FullSearchReply" id="1014">
    <field name="total" id="1" type="int64"/>
    <field name="missingShards" id="31" type="uint16"/>
    <group name="hits" id="2">
      <field name="score" id="3" type="float"/>
      <group name="sortValues" id="4">
        <field name="number" id="5" type="int64"/>
        <field name="kind" id="6" type="ValueKind"/>
        <data name="keyword" id="7" type="text"/>
      </group>
      <group name="snippets" id="8">
        <field name="valueIndex" id="9" type="uint32"/>
        <field name="start" id="10" type="uint32"/>
        <field name="flags" id="11" type="SnippetFlags"/>
        <group name="matches" id="12">
          <field name="start" id="13" type="uint32"/>
          <field name="end" id="14" type="uint32"/>
        </group>
        <data name="field" id="15" type="text"/>
        <data name="text" id="16" type="text"/>
      </group>
      <group name="steps" id="17">
        <field name="score" id="18" type="float"/>
        <field name="partCount" id="19" type="uint32"/>
        <data name="description" id="20" type="text"/>
      </group>
      <data name="id" id="21" type="text"/>
      <data name="json" id="22" type="text"/>
      <data name="cursor" id="23" type="text"/>
    </group>
    <group name="facets" id="24">
      <group name="counts" id="25">
        <field name="documents" id="26" type="int64"/>
        <field name="number" id="27" type="int64"/>
        <field name="kind" id="28" type="ValueKind"/>
        <data name="keyword" id="29" type="text"/>
      </group>
      <data name="field" id="30" type="text"/>
    </group>
    <data name="notes" id="32" type="text" sinceVersion="2"/>
    <data name="indexes" id="40" type="text" sinceVersion="2"/>
    <data name="didYouMean" id="41" type="text" sinceVersion="2"/>
  </sbe:message>
  <sbe:message name="SuggestReply" id="1015">
    <group name="suggestions" id="1">
      <field name="documents" id="2" type="int64"/>
      <data name="text" id="3" type="text"/>
    </group>
  </sbe:message>
  <!-- The place is the token's position. Its start and end count UTF-16 units of the text. -->
  <sbe:message name="AnalyzeReply" id="1030" sinceVersion="2">
    <group name="tokens" id="1">
      <field name="place" id="2" type="int32"/>
      <field name="start" id="3" type="int32"/>
      <field name="end" id="4" type="int32"/>
      <data name="term" id="5" type="text"/>
    </group>
  </sbe:message>
  <sbe:message name="GetSchemaReply" id="1017">
    <data name="json" id="1" type="text"/>
  </sbe:message>
  <sbe:message name="GetVocabularyReply" id="1018">
    <data name="json" id="1" type="text"/>
  </sbe:message>
  <!-- For each search, in order, a whole frame that holds its FullSearchReply. -->
  <sbe:message name="MultiSearchReply" id="1021" sinceVersion="2">
    <group name="results" id="1">
      <data name="frame" id="2" type="bytes"/>
    </group>
  </sbe:message>
  <!-- The indexes have commas between them. The writeIndex is empty unless one has been chosen. -->
  <sbe:message name="ListAliasesReply" id="1022" sinceVersion="2">
    <group name="aliases" id="1">
      <data name="name" id="2" type="text"/>
      <data name="indexes" id="3" type="text"/>
      <data name="writeIndex" id="4" type="text"/>
    </group>
  </sbe:message>
  <!-- "running" is 1 while a rebuild is under way. The failure says why the last one was stopped, or is empty. -->
  <sbe:message name="GetRebuildReply" id="1026" sinceVersion="2">
    <field name="documents" id="1" type="int64"/>
    <field name="total" id="2" type="int64"/>
    <field name="running" id="3" type="uint8"/>
    <data name="failure" id="4" type="text"/>
  </sbe:message>
  <!-- The generation tells apart the settings that an index has had, which only a rebuild replaces. -->
  <sbe:message name="ShardReadReply" id="1120">
    <field name="flags" id="1" type="ShardReadFlags"/>
    <field name="generation" id="3" type="int64" sinceVersion="2"/>
    <data name="body" id="2" type="bytes"/>
  </sbe:message>
</sbe:messageSchema>
