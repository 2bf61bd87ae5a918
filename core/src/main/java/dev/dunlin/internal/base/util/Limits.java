package dev.dunlin.internal.base.util;

import java.time.Duration;

/** Every limit on what the engine and the server accept. Past one, the error names it. A test holds docs/limits.md to these. */
public final class Limits {
    /** The UTF-8 bytes of a document's id. */
    public static final int MAX_ID_BYTES = 1024;

    /** The UTF-8 bytes of a document's JSON. */
    public static final int MAX_DOCUMENT_BYTES = 64 << 20;

    /** The largest document that this process can take in, seal, merge and return within its heap. */
    public static final int MAX_ACCEPTED_DOCUMENT_BYTES =
            Math.clamp((Runtime.getRuntime().maxMemory() - (32 << 20)) / 7, 1 << 20, MAX_DOCUMENT_BYTES);

    /** How deep a document's objects and arrays may nest, its own braces included. */
    public static final int MAX_DOCUMENT_DEPTH = 64;

    /** The UTF-8 bytes of a term. A longer word is cut into several terms, in documents and queries alike. */
    public static final int MAX_TERM_BYTES = 255;

    /** The UTF-8 bytes of a keyword, which is never cut. */
    public static final int MAX_KEYWORD_BYTES = 8192;

    /** The UTF-8 bytes of a field's dotted name. */
    public static final int MAX_FIELD_NAME_BYTES = 1024;

    /** The fields of one index. */
    public static final int MAX_FIELDS = 1000;

    /** The analyzers that a schema defines, and those that its fields search with. */
    public static final int MAX_ANALYZERS = 64;

    /** The character filters of one analyzer, and its token filters. */
    public static final int MAX_ANALYZER_FILTERS = 32;

    /** How much longer an analyzer's longest n-gram is than its shortest, and the words of a shingle. */
    public static final int MAX_GRAM_SPREAD = 16;

    /** The tokens that a custom analyzer makes of a text, for each of its chars. Filters of n-grams multiply. */
    public static final int MAX_TOKENS_PER_CHAR = 64;

    /** The rules of an index's synonyms. */
    public static final int MAX_SYNONYM_RULES = 100_000;

    /** The entries on one side of such a rule. */
    public static final int MAX_SYNONYMS_IN_RULE = 100;

    /** The text values of one document. With the gap between values, this keeps positions within an int. */
    public static final int MAX_VALUES = 1 << 20;

    /** The nested fields of one index. */
    public static final int MAX_NESTED_FIELDS = 50;

    /** The objects of one document's nested fields. */
    public static final int MAX_NESTED_OBJECTS = 10_000;

    /** A sparse field's weight in units of its last decimal, and with BM25 the sum of a document's counts. */
    public static final int MAX_STORED_WEIGHT = 1_000_000_000;

    /** The documents of one index, deleted ones included until they are merged away. */
    public static final int MAX_DOCUMENTS = Integer.MAX_VALUE - (1 << 20);

    /** The bytes of the ids, documents and queries in one batch of writes. */
    public static final int MAX_BATCH_BYTES = 128 << 20;

    /** Small updates of large documents could fill any memory, so a batch ends when they have made this much text. */
    public static final int MAX_UPDATED_BYTES = 32 << 20;

    /** A write's stamp: microseconds until the year 2219, which leaves serials within 53 bits. */
    public static final long MAX_STAMP = 7L << 50;

    /** The characters of an index's name. */
    public static final int MAX_INDEX_NAME_LENGTH = 64;

    /** The characters of a list of indexes, aliases and patterns. */
    public static final int MAX_INDEX_LIST_LENGTH = 4096;

    /** The indexes that one search covers. */
    public static final int MAX_SEARCHED_INDEXES = 1024;

    /** The indexes of all aliases together, each counted for every alias that has it. */
    public static final int MAX_ALIAS_ENTRIES = 2000;

    /** The UTF-8 bytes of a query. */
    public static final int MAX_QUERY_BYTES = 1 << 20;

    /** The UTF-8 bytes of a query in JSON, which may list many values. */
    public static final int MAX_STRUCTURED_QUERY_BYTES = 16 << 20;

    /** The strings, numbers, arrays and objects of a query in JSON. */
    public static final int MAX_QUERY_VALUES = 1 << 18;

    /** The wildcards and regular expressions of a query. */
    public static final int MAX_QUERY_PATTERNS = 256;

    /** The states of their automata, past which no further one is compiled. */
    public static final int MAX_PATTERN_STATES = 500_000;

    /** The characters of a wildcard or a regular expression. */
    public static final int MAX_PATTERN_CHARS = 1000;

    /** The {@code max_expansions} of a structured query. */
    public static final int MAX_EXPANDED_TERMS = 1024;

    /** The functions of one {@code function_score}. */
    public static final int MAX_SCORE_FUNCTIONS = 256;

    /** How deep a query's brackets may nest. */
    public static final int MAX_QUERY_DEPTH = 64;

    /** The words, phrases and groups of a query. */
    public static final int MAX_QUERY_CLAUSES = 4096;

    /** A clause's boost times those of the groups around it. This keeps every score finite. */
    public static final long MAX_QUERY_BOOST = 1_000_000_000_000L;

    /** The posting lists that a query may read in one segment: its words, times the fields that hold them. */
    public static final int MAX_QUERY_LISTS = 32_768;

    /** The offset plus the limit of a search. */
    public static final int MAX_HITS = 1_000_000;

    /** A query's prefixes, fuzzy words and ranges of words, times the fields that they search. */
    public static final int MAX_QUERY_EXPANSIONS = 32_768;

    /** The edits of a fuzzy word. */
    public static final int MAX_FUZZY_EDITS = 2;

    /** The terms that a fuzzy word takes in one field. It takes the most similar, and that is no error. */
    public static final int MAX_FUZZY_TERMS = 50;

    /** What one word or phrase of a query may stand for, by synonyms or by its analyzer. */
    public static final int MAX_ALTERNATIVES = 1024;

    /** The filters of a search. */
    public static final int MAX_FILTERS = 32;

    /** The notes on one search. */
    public static final int MAX_NOTES = 16;

    /** The keys of a sort. */
    public static final int MAX_SORT_KEYS = 8;

    /** The facets of a search. */
    public static final int MAX_FACETS = 64;

    /** The values that one facet returns. */
    public static final int MAX_FACET_VALUES = 100_000;

    /** The hits, or the values of one facet, that a root gathers from all shards together. */
    public static final int MAX_GATHERED = 2_000_000;

    /** The snapshots that a cluster's node keeps for roots' multi-searches. */
    public static final int MAX_PINNED_SNAPSHOTS = 4096;

    /** The hits of a search that explains them. */
    public static final int MAX_EXPLAINED_HITS = 1000;

    /** The tokens that a request to analyze a text returns. */
    public static final int MAX_ANALYZED_TOKENS = 10_000;

    /** The suggestions of one request. */
    public static final int MAX_SUGGESTIONS = 1000;

    /** The chars of a typed text that are searched for, and of a text that suggestions go on from. */
    public static final int MAX_TYPED_CHARS = 4096;

    /** The pairs of one field that earn a query's bonus. Later ones earn none. */
    public static final int MAX_BONUS_PAIRS = 1024;

    /** The buffers of one query: a quarter of the heap, shared among the cores, and no less than 16 MiB. */
    public static final long MAX_QUERY_MEMORY_BYTES = Math.max(
            16 << 20,
            Runtime.getRuntime().maxMemory() / 4 / Runtime.getRuntime().availableProcessors());

    /** The bytes of a frame. The largest document fits. The thin client, which cannot see this class, has a copy. */
    public static final int MAX_FRAME_BYTES = 65 << 20;

    /** The hits of one search that a server holds before it encodes them. The largest document fits. */
    public static final long MAX_RESULT_BYTES = Math.max(MAX_FRAME_BYTES, MAX_QUERY_MEMORY_BYTES);

    /** What a search on a server may hold, whatever others do. */
    public static final int SMALL_SEARCH_BYTES = 2 << 20;

    /** What all the searches of a server may hold beyond that. One largest result always fits. */
    public static final long MAX_LARGE_SEARCHES_BYTES =
            Math.max(MAX_FRAME_BYTES, Runtime.getRuntime().maxMemory() / 4);

    /** The bytes of a connection's first frame. The protocol's module has a copy. */
    public static final int MAX_HANDSHAKE_BYTES = 16 << 10;

    /** The records of one write to a server. The thin client has a copy. */
    public static final int MAX_BATCH_RECORDS = 100_000;

    /** The bytes of the batches that wait for the writer: about half a second of indexing. More would only add delay. */
    public static final int MAX_QUEUED_WRITE_BYTES = 16 << 20;

    /** The changes that one connection may have under way. Past it, the connection is not read. */
    public static final int MAX_DEFERRED_REQUESTS = 1024;

    /** The slow searches that one connection may have under way. Past it, the connection is not read. */
    public static final int MAX_SLOW_SEARCHES = 16;

    /** The slow searches of all connections that wait for a thread. */
    public static final int MAX_WAITING_SEARCHES = 256;

    /** The backups that wait for the one under way. */
    public static final int MAX_WAITING_BACKUPS = 64;

    /** The bytes of an HTTP request's URL and headers. */
    public static final int MAX_HTTP_HEAD_BYTES = 16 << 10;

    /** The bytes of an HTTP body that holds a search or an index's settings. */
    public static final int MAX_HTTP_OPTIONS_BYTES = MAX_STRUCTURED_QUERY_BYTES;

    /** The values of an HTTP request's parameters: more than the filters, sort keys and facets that a search may have. */
    public static final int MAX_HTTP_PARAMETERS = 256;

    /** The bytes of a file of tokens, keys or certificates. */
    public static final int MAX_SECRET_FILE_BYTES = 4 << 20;

    /** How long a search may keep a reader thread from other requests. */
    public static final Duration READER_SHARE = Duration.ofMillis(10);

    /** The time from which a search counts as long, and so may have to wait for other long ones. */
    public static final Duration LONG_SEARCH = Duration.ofMillis(100);

    /** The connections of a server. An operator can set this and the other defaults. */
    public static final int DEFAULT_CONNECTIONS = 4096;

    /** What all connections may hold in large requests and unsent replies. One largest frame always fits. */
    public static final long DEFAULT_NETWORK_BYTES =
            Math.max(80 << 20, Runtime.getRuntime().maxMemory() / 4);

    /** How long a search may take, whatever its client allows. */
    public static final Duration DEFAULT_SEARCH_TIMEOUT = Duration.ofMinutes(5);

    /** How long a read may wait for other connections before it is shed. */
    public static final Duration DEFAULT_QUEUE_TIMEOUT = Duration.ofSeconds(2);

    /** How long a client may take over its handshake, or over each 64 KiB that it sends or reads. */
    public static final Duration DEFAULT_STALL_TIMEOUT = Duration.ofSeconds(30);

    /** How long a scan keeps its snapshot while its client asks for no page. */
    public static final Duration DEFAULT_SCAN_TIMEOUT = Duration.ofMinutes(10);

    private Limits() {}
}
