package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.schema.ExactString;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.schema.HeaderName;
import dev.dunlin.internal.schema.HiddenFields;
import dev.dunlin.internal.schema.SparseField;
import dev.dunlin.internal.search.query.QueryParser;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.NestedObjects;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.IndexOptions;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** An index at one moment: its segments in the order of writing, and their joint statistics. It is immutable. */
public final class Snapshot implements QueryParser.FieldNames {
    private final List<SegmentView> segments;
    private final Fields schema;
    private final Bm25 bm25;
    private final List<FieldStatistics> fields;
    private final List<String> fieldNames;

    /** By the names that the segments keep them under. */
    private final Map<String, FieldStatistics> sparseFields = new HashMap<>();

    /** The index-wide number of each segment's first document, then the total. */
    private final int[] bases;

    private final long documentCount;

    /** Both are null unless this is seen as one shard of a larger index. */
    private final @Nullable GlobalStatistics global;

    private final @Nullable FieldCatalog globalCatalog;

    /** The only fields that a delete of format version 1 may go by, or null for all. */
    private final @Nullable FieldCatalog visible;

    /** The nested field whose objects these are, or empty if they are documents. */
    private final String nestedPath;

    /** The snapshots of the nested fields within it, each made at first need. */
    private final Map<String, Snapshot> nested = new ConcurrentHashMap<>();

    /** Made at first need. Threads may race to make it, since they make equal ones, and it is immutable. */
    private @Nullable FieldCatalog catalog;

    /** Made at first need too. */
    private @Nullable SortedSet<String> knownFields;

    /** Makes a snapshot of an index without declared fields. */
    public Snapshot(List<SegmentView> segments, String analyzer, Bm25 bm25) {
        this(segments, new Fields(IndexOptions.defaults().withAnalyzer(analyzer)), bm25);
    }

    public Snapshot(List<SegmentView> segments, Fields schema, Bm25 bm25) {
        this(segments, schema, bm25, null, null, null, "");
    }

    private Snapshot(
            List<SegmentView> segments,
            Fields schema,
            Bm25 bm25,
            @Nullable GlobalStatistics global,
            @Nullable FieldCatalog globalCatalog,
            @Nullable FieldCatalog visible,
            String nestedPath) {
        this.nestedPath = nestedPath;
        this.visible = visible;
        this.global = global;
        this.globalCatalog = globalCatalog;
        this.schema = schema;
        this.segments = List.copyOf(segments);
        this.bm25 = bm25;
        bases = new int[segments.size() + 1];
        Map<String, FieldStatistics> byName = new TreeMap<>();
        long live = 0;
        for (int i = 0; i < segments.size(); i++) {
            SegmentView view = segments.get(i);
            bases[i + 1] = Math.addExact(bases[i], view.segment().documentCount());
            live += view.liveCount();
            for (SegmentField field : view.segment().fields()) {
                boolean sparse = field.kind().isSparse();
                if (!sparse && HiddenFields.isHidden(field.name())) {
                    continue;
                }
                (sparse ? sparseFields : byName)
                        .computeIfAbsent(field.name(), name -> new FieldStatistics(name, segments.size()))
                        .add(i, field);
            }
        }
        if (visible != null) {
            byName.keySet().retainAll(visible.texts());
            visible.texts().forEach(name -> byName.putIfAbsent(name, new FieldStatistics(name, segments.size())));
        }
        if (globalCatalog != null) {
            globalCatalog.texts().forEach(name -> byName.putIfAbsent(name, new FieldStatistics(name, segments.size())));
        }
        for (SparseField field : schema.sparseFields()) {
            sparseFields.computeIfAbsent(field.storedName(), name -> new FieldStatistics(name, segments.size()));
        }
        fields = List.copyOf(byName.values());
        fieldNames = List.copyOf(byName.keySet());
        documentCount = live;
    }

    /** Returns these documents as one shard of an index, whose catalog may be left out if it is this one's. */
    public Snapshot within(@Nullable GlobalStatistics index, @Nullable FieldCatalog indexCatalog) {
        return new Snapshot(segments, schema, bm25, index, indexCatalog, null, "");
    }

    /**
     * Returns these documents without the fields that only deleted ones have. A delete in a topic of format version 1
     * goes by these.
     */
    public Snapshot withLiveFields() {
        return new Snapshot(segments, schema, bm25, null, null, new LiveFields().catalogOf(this), "");
    }

    /** Returns these documents with the fields that a log of format version 1 lists for a delete, whichever remain. */
    public Snapshot withFields(String description) {
        return new Snapshot(segments, schema, bm25, null, null, FieldCatalog.parse(schema, description), "");
    }

    /**
     * Returns the objects of a nested field, at any depth within this one, with a segment for each of this snapshot's. Those of
     * deleted documents are among them.
     */
    public Snapshot nested(String path) {
        String parent = schema.nestedParentOf(path);
        if (parent.length() > nestedPath.length()) {
            return nested(parent).nested(path);
        }
        return schema.isNested(path) ? nested.computeIfAbsent(path, this::objectsOf) : objectsOf(path);
    }

    private Snapshot objectsOf(String path) {
        GlobalStatistics documents = global instanceof NestedStatistic.Index objects ? objects.documents() : global;
        return new Snapshot(
                segments.stream()
                        .map(view -> new SegmentView(NestedObjects.in(view.segment(), path), Deletions.NONE))
                        .toList(),
                schema,
                bm25,
                documents == null ? null : new NestedStatistic.Index(documents, path),
                globalCatalog == null ? null : globalCatalog.within(path),
                null,
                path);
    }

    String nestedPath() {
        return nestedPath;
    }

    /** Returns the same index with other deletions, and with statistics to match. */
    Snapshot withViews(List<SegmentView> views, @Nullable GlobalStatistics index) {
        return new Snapshot(views, schema, bm25, index, globalCatalog, null, nestedPath);
    }

    /** Returns these documents as an index of their own. */
    Snapshot alone() {
        return global == null ? this : new Snapshot(segments, schema, bm25);
    }

    /** Returns the index that this is a shard of, or null if it is all there is. */
    public @Nullable GlobalStatistics global() {
        return global;
    }

    FieldCatalog catalog() {
        FieldCatalog known = catalog;
        if (known == null) {
            known = FieldCatalog.of(this);
            catalog = known;
        }
        return known;
    }

    /** Returns the declared fields. It is the same object until more are declared. */
    public Fields schema() {
        return schema;
    }

    public List<SegmentView> segments() {
        return segments;
    }

    /** Returns the number of documents that are not deleted. */
    public long documentCount() {
        return documentCount;
    }

    /** Returns the names of the text fields, sorted. */
    public List<String> fieldNames() {
        return fieldNames;
    }

    /** Returns the sorted names of the fields that are declared, or that any document has, on any shard. */
    public SortedSet<String> knownFields() {
        SortedSet<String> names = knownFields;
        if (names == null) {
            names = Collections.unmodifiableSortedSet(gatherFields());
            knownFields = names;
        }
        return names;
    }

    private SortedSet<String> gatherFields() {
        SortedSet<String> names = new TreeSet<>(schema.schema().fields().keySet());
        for (FieldCatalog part : globalCatalog == null ? List.of(catalog()) : List.of(catalog(), globalCatalog)) {
            names.addAll(part.texts());
            names.addAll(part.numbers());
            names.addAll(part.keywords());
        }
        names.removeIf(HiddenFields::isHidden);
        return names;
    }

    /** Returns whether a name is among the {@link #knownFields}, or is the {@code FIELD.keyword} of one. */
    @Override
    public boolean knows(String name) {
        return holds(name) || exactField(name) != null;
    }

    /** Returns whether a name is among the {@link #knownFields}, without allocating. */
    boolean holds(String name) {
        return schema.declared(name) != null
                || textField(name) >= 0
                || (!HiddenFields.isHidden(name) && (hasNumbers(name) || hasKeywords(name)));
    }

    /** Returns whether any document, deleted or not, has a string in a field that is not declared. */
    boolean hasStrings(String name) {
        return schema.declared(name) == null && (textField(name) >= 0 || hasKeywords(HiddenFields.stringsOf(name)));
    }

    /** Returns the FIELD of {@code FIELD.keyword}, if it has undeclared values or is declared as a keyword. */
    @Nullable
    String exactField(String name) {
        String field = ExactString.fieldOf(name);
        if (field == null) {
            return null;
        }
        Fields.Declared declared = schema.declared(field);
        boolean exact = declared == null
                ? holds(field) || hasStrings(field)
                : declared.type() == FieldType.KEYWORD && !holds(name);
        return exact ? field : null;
    }

    /** Returns the field that a search means by a name: itself, or if that is unknown, what a table's header of that name gives. */
    public String fieldNamed(String name) {
        if (HeaderName.isPlain(name) || knowsValues(name)) {
            return name;
        }
        String column = HeaderName.of(name);
        return knowsValues(column) ? column : name;
    }

    /** Returns whether a sort or a facet can name the field, whose strings may have no word in them. */
    public boolean knowsValues(String name) {
        return knows(name) || hasStrings(name);
    }

    /** Returns the index of a text field, or a negative number. */
    int textField(String name) {
        return Collections.binarySearch(fieldNames, name);
    }

    /** Returns a declared sparse field's statistics. A shard has them even if only other shards have its terms. */
    FieldStatistics sparseField(SparseField field) {
        return Objects.requireNonNull(sparseFields.get(field.storedName()));
    }

    /** Returns whether any document, deleted or not, has a number or a date in the field. */
    boolean hasNumbers(String name) {
        return hasColumn(name, true);
    }

    /** Returns whether any document, deleted or not, has a keyword or a boolean in the field. */
    boolean hasKeywords(String name) {
        return hasColumn(name, false);
    }

    private boolean hasColumn(String name, boolean numeric) {
        if (visible != null) {
            return (numeric ? visible.numbers() : visible.keywords()).contains(name);
        }
        for (int i = 0; i < segments.size(); i++) {
            Segment segment = segments.get(i).segment();
            if ((numeric ? segment.numbers(name) : segment.keywords(name)) != null) {
                return true;
            }
        }
        return globalCatalog != null && (numeric ? globalCatalog.numbers() : globalCatalog.keywords()).contains(name);
    }

    Bm25 bm25() {
        return bm25;
    }

    List<FieldStatistics> fields() {
        return fields;
    }

    public int base(int segment) {
        return bases[segment];
    }

    /** Returns the segment of a document, given its index-wide number. */
    int segmentOf(int document) {
        int segment = 0;
        while (bases[segment + 1] <= document) {
            segment++;
        }
        return segment;
    }

    /** Returns a document's place in the order of writing, which no merge changes, given its index-wide number. */
    public long serial(int document) {
        int segment = segmentOf(document);
        return segments.get(segment).serial(document - bases[segment]);
    }

    /** Returns the index-wide number of the first document with a higher serial, or the number after the last. */
    public int firstAfter(long serial) {
        int low = 0;
        int high = bases[segments.size()];
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (serial(middle) <= serial) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** Returns the index-wide number of the live document with this id, or -1. */
    public int find(byte[] id, int offset, int length) {
        for (int segment = segments.size() - 1; segment >= 0; segment--) {
            int document = segments.get(segment).findLive(id, offset, length);
            if (document >= 0) {
                return bases[segment] + document;
            }
        }
        return -1;
    }

    /** Reads a document's id, given its index-wide number. */
    public void readId(int document, ByteRun out) {
        int segment = segmentOf(document);
        segments.get(segment).segment().readId(document - bases[segment], out);
    }

    int touchId(int document) {
        int segment = segmentOf(document);
        return segments.get(segment).segment().touchId(document - bases[segment]);
    }

    /** Reads a document's JSON, given its index-wide number, or returns false if text is not kept. */
    public boolean readSource(int document, ByteRun out, Scratch scratch) {
        int segment = segmentOf(document);
        return segments.get(segment).segment().readSource(document - bases[segment], out, scratch);
    }
}
