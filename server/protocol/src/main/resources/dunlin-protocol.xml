<?xml version="1.0" encoding="UTF-8"?>
<!--
  Dunlin's wire messages, in Simple Binary Encoding. docs/protocol.md explains them.

  To stay compatible, a later version may only: add a message; append a field to a message's or a group's block;
  append a data element to a message; add a value to an enum or a bit to a set. A new group, or new data inside a
  group, moves what follows it, so it needs a new message.
-->
<sbe:messageSchema xmlns:sbe="http://fixprotocol.io/2016/sbe" package="dev.dunlin.internal.protocol.messages"
    description="The flyweights that sbe-tool generates from dunlin-protocol.xml." id="1" version="1" byteOrder="littleEndian">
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
    </enum>
    <enum name="Operation" encodingType="uint8">
      <validValue name="PUT">1</validValue>
      <validValue name="DELETE">2</validValue>
    </enum>
    <enum name="RecordOutcome" encodingType="uint8">
      <validValue name="STORED">1</validValue>
      <validValue name="DELETED">2</validValue>
      <validValue name="NOT_FOUND">3</validValue>
      <validValue name="REJECTED">4</validValue>
    </enum>
    <set name="FailureFlags" encodingType="uint8">
      <choice name="retryable">0</choice>
      <choice name="outcomeUnknown">1</choice>
    </set>
    <set name="SearchFlags" encodingType="uint8">
      <choice name="count">0</choice>
      <choice name="fields">1</choice>
    </set>
    <set name="GetFlags" encodingType="uint8">
      <choice name="found">0</choice>
    </set>
    <set name="ScanFlags" encodingType="uint8">
      <choice name="resume">0</choice>
    </set>
    <set name="CreateFlags" encodingType="uint8">
      <choice name="ifMissing">0</choice>
      <choice name="k1Given">1</choice>
      <choice name="bGiven">2</choice>
      <choice name="storeTextGiven">3</choice>
      <choice name="storeText">4</choice>
    </set>
  </types>

  <!-- Requests. -->
  <sbe:message name="Hello" id="1">
    <field name="oldestVersion" id="1" type="uint16"/>
    <data name="token" id="2" type="bytes"/>
  </sbe:message>
  <sbe:message name="Ping" id="2"/>
  <sbe:message name="Search" id="3">
    <field name="maxHits" id="1" type="uint32"/>
    <field name="skipHits" id="2" type="uint32"/>
    <field name="flags" id="3" type="SearchFlags"/>
    <data name="index" id="4" type="bytes"/>
    <data name="query" id="5" type="bytes"/>
  </sbe:message>
  <sbe:message name="Get" id="4">
    <data name="index" id="1" type="bytes"/>
    <data name="id" id="2" type="bytes"/>
  </sbe:message>
  <sbe:message name="Write" id="5">
    <group name="records" id="1">
      <field name="operation" id="2" type="Operation"/>
      <data name="id" id="3" type="bytes"/>
      <data name="json" id="4" type="bytes"/>
    </group>
    <data name="index" id="5" type="bytes"/>
  </sbe:message>
  <sbe:message name="DeleteByQuery" id="6">
    <data name="index" id="1" type="bytes"/>
    <data name="query" id="2" type="bytes"/>
  </sbe:message>
  <sbe:message name="CreateIndex" id="7">
    <field name="k1" id="1" type="float"/>
    <field name="b" id="2" type="float"/>
    <field name="flags" id="3" type="CreateFlags"/>
    <data name="index" id="4" type="bytes"/>
    <data name="analyzer" id="5" type="bytes"/>
  </sbe:message>
  <sbe:message name="ListIndexes" id="8"/>
  <sbe:message name="DropIndex" id="9">
    <data name="index" id="1" type="bytes"/>
  </sbe:message>
  <sbe:message name="Merge" id="10">
    <data name="index" id="1" type="bytes"/>
    <data name="tier" id="2" type="bytes"/>
  </sbe:message>
  <sbe:message name="Stats" id="11">
    <data name="index" id="1" type="bytes"/>
  </sbe:message>
  <sbe:message name="Backup" id="12">
    <data name="index" id="1" type="bytes"/>
    <data name="name" id="2" type="bytes"/>
  </sbe:message>
  <sbe:message name="Scan" id="13">
    <field name="flags" id="1" type="ScanFlags"/>
    <data name="index" id="2" type="bytes"/>
  </sbe:message>

  <!-- Replies. One that answers a single kind of request has that request's id plus 1000. -->
  <sbe:message name="Failure" id="999">
    <field name="code" id="1" type="ErrorCode"/>
    <field name="flags" id="2" type="FailureFlags"/>
    <data name="message" id="3" type="bytes"/>
  </sbe:message>
  <sbe:message name="Done" id="1000"/>
  <sbe:message name="Welcome" id="1001">
    <field name="maxFrameBytes" id="1" type="uint32"/>
  </sbe:message>
  <sbe:message name="SearchReply" id="1003">
    <field name="total" id="1" type="int64"/>
    <group name="hits" id="2">
      <field name="score" id="3" type="float"/>
      <data name="id" id="4" type="bytes"/>
      <data name="json" id="5" type="bytes"/>
    </group>
  </sbe:message>
  <sbe:message name="GetReply" id="1004">
    <field name="flags" id="1" type="GetFlags"/>
    <data name="json" id="2" type="bytes"/>
  </sbe:message>
  <sbe:message name="WriteReply" id="1005">
    <field name="sequence" id="1" type="int64"/>
    <group name="outcomes" id="2">
      <field name="outcome" id="3" type="RecordOutcome"/>
    </group>
    <group name="rejections" id="4">
      <field name="position" id="5" type="uint32"/>
      <field name="code" id="6" type="ErrorCode"/>
      <data name="message" id="7" type="bytes"/>
    </group>
  </sbe:message>
  <sbe:message name="DeleteByQueryReply" id="1006">
    <field name="sequence" id="1" type="int64"/>
    <field name="deleted" id="2" type="int64"/>
  </sbe:message>
  <sbe:message name="ListIndexesReply" id="1008">
    <group name="indexes" id="1">
      <data name="name" id="2" type="bytes"/>
    </group>
  </sbe:message>
  <sbe:message name="StatsReply" id="1011">
    <data name="json" id="1" type="bytes"/>
  </sbe:message>
  <sbe:message name="BackupReply" id="1012">
    <data name="folder" id="1" type="bytes"/>
  </sbe:message>
  <sbe:message name="ScanReply" id="1013">
    <group name="documents" id="1">
      <data name="id" id="2" type="bytes"/>
      <data name="json" id="3" type="bytes"/>
    </group>
  </sbe:message>
</sbe:messageSchema>
