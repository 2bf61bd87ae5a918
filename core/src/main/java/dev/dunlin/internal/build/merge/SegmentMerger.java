package dev.dunlin.internal.build.merge;

import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.FileKind;
import dev.dunlin.internal.base.io.FileOutput;
import dev.dunlin.internal.base.io.MappedFile;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.base.io.SpillBuffers;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.format.Section;
import dev.dunlin.internal.format.column.ColumnLayout;
import dev.dunlin.internal.format.column.ColumnMerger;
import dev.dunlin.internal.format.column.MissingStringsLayout;
import dev.dunlin.internal.format.column.SerialLayout;
import dev.dunlin.internal.format.compact.CompactOptions;
import dev.dunlin.internal.format.compact.CompactWriter;
import dev.dunlin.internal.format.compact.weighted.Factoring;
import dev.dunlin.internal.format.compact.weighted.WeightedLayout;
import dev.dunlin.internal.format.fast.FastField;
import dev.dunlin.internal.format.fast.FieldLayout;
import dev.dunlin.internal.format.ids.IdLayout;
import dev.dunlin.internal.format.ids.IdWriter;
import dev.dunlin.internal.format.sealed.NestedLayout;
import dev.dunlin.internal.format.sealed.SealedSegment;
import dev.dunlin.internal.format.sealed.SegmentLayout;
import dev.dunlin.internal.format.store.StoreLayout;
import dev.dunlin.internal.format.store.StoreReader;
import dev.dunlin.internal.format.store.StoreWriter;
import dev.dunlin.internal.format.terms.DictionaryWriter;
import dev.dunlin.internal.schema.HiddenFields;
import dev.dunlin.internal.segment.IdKey;
import dev.dunlin.internal.segment.MissingStrings;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.model.Tier;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Streams segments into one new file, in memory that does not grow with them. */
public final class SegmentMerger {
    private static final FileKind DRAFT = new FileKind("DRFT", SegmentLayout.KIND.version());

    private final List<SegmentView> sources;
    private final Bm25 bm25;
    private final Predicate<String> keepsPositions;
    private final Directory directory;
    private final String name;
    private final IntConsumer progress;
    private final Executor helpers;
    private final DocumentMap map;

    private SegmentMerger(
            List<SegmentView> sources,
            Bm25 bm25,
            Predicate<String> keepsPositions,
            Directory directory,
            String name,
            IntConsumer progress,
            Executor helpers) {
        this.helpers = helpers;
        this.sources = sources;
        this.bm25 = bm25;
        this.keepsPositions = keepsPositions;
        this.directory = directory;
        this.name = name;
        this.progress = progress;
        this.map = new DocumentMap(sources);
    }

    /**
     * Writes and syncs a segment of the sources' live documents, in order. Its temporary files are named
     * {@code name.*.tmp}. If it fails or is cancelled, it leaves no file behind.
     *
     * @throws CancellationException once {@code cancelled}, which is asked every few thousand postings, says so
     */
    public static DocumentMap merge(
            List<SegmentView> sources, Bm25 bm25, Directory directory, String name, BooleanSupplier cancelled)
            throws IOException {
        return merge(sources, bm25, null, directory, name, cancelled);
    }

    /** Does the same into the compact tier, if options for it are given. */
    public static DocumentMap merge(
            List<SegmentView> sources,
            Bm25 bm25,
            @Nullable CompactOptions compact,
            Directory directory,
            String name,
            BooleanSupplier cancelled)
            throws IOException {
        return merge(sources, bm25, _ -> true, compact, directory, name, cancelled, Runnable::run);
    }

    /** Does the same, drops the positions of the fields that keep none, and hands parts of the work to other threads, which may then ask {@code cancelled} too. */
    public static DocumentMap merge(
            List<SegmentView> sources,
            Bm25 bm25,
            Predicate<String> keepsPositions,
            @Nullable CompactOptions compact,
            Directory directory,
            String name,
            BooleanSupplier cancelled,
            Executor helpers)
            throws IOException {
        return new SegmentMerger(sources, bm25, keepsPositions, directory, name, new Progress(cancelled), helpers)
                .write(compact, false);
    }

    /** Writes a fast segment that is about to be merged again, and so spends little time on making it small. */
    public static DocumentMap mergeTemporary(
            List<SegmentView> sources, Bm25 bm25, Directory directory, String name, BooleanSupplier cancelled)
            throws IOException {
        return new SegmentMerger(sources, bm25, _ -> true, directory, name, new Progress(cancelled), Runnable::run)
                .write(null, true);
    }

    private DocumentMap write(@Nullable CompactOptions compact, boolean temporary) throws IOException {
        try (FileOutput output = FileOutput.create(directory, name, SegmentLayout.KIND)) {
            write(compact, temporary, output);
            output.finish();
            return map;
        }
    }

    private void write(@Nullable CompactOptions compact, boolean temporary, Output output) throws IOException {
        Tier tier = compact == null ? Tier.FAST : Tier.COMPACT;
        List<Section> sections = new ArrayList<>();
        try (SpillBuffers spills = new SpillBuffers(directory, name)) {
            if (sources.stream().anyMatch(source -> source.segment().storesSource())) {
                StoreWriter store = new StoreWriter(output, spills.add("store-entries"), tier);
                if (temporary) {
                    store.useBlocks();
                }
                sections.add(mergeStore(store));
            }
            sections.add(mergeIds(new IdWriter(output, spills)));
            // A segment that is just sealed is small, and soon merged: bigrams would cost it more than they save.
            boolean withBigrams = sources.stream().anyMatch(source -> source.segment() instanceof SealedSegment);
            sections.addAll(mergeValues(compact, withBigrams, output, spills));
            sections.add(mergeSerials(new SerialLayout.Writer(spills), output));
        }
        new SegmentLayout(tier, bm25, sections).write(output);
    }

    /** Writes what nested objects have too: fields, columns, and the objects within. */
    private List<Section> mergeValues(
            @Nullable CompactOptions compact, boolean withBigrams, Output output, SpillBuffers spills)
            throws IOException {
        List<Section> sections = new ArrayList<>(
                compact == null ? mergeFields(withBigrams, output, spills) : compactFields(compact, output));
        MissingStrings missing = sources.stream()
                .filter(source -> source.liveCount() > 0)
                .map(source -> source.segment().missingStrings())
                .reduce(MissingStrings.NONE, MissingStrings::and);
        sections.addAll(mergeColumns(missing, output));
        sections.addAll(MissingStringsLayout.of(missing));
        for (String path : ObjectMerge.pathsIn(sources)) {
            ObjectMerge objects = new ObjectMerge(sources, path);
            SegmentMerger inner =
                    new SegmentMerger(objects.views(), bm25, keepsPositions, directory, name + ".n", progress, helpers);
            if (inner.map.documentCount() > 0) {
                try (SpillBuffers own = new SpillBuffers(directory, inner.name)) {
                    sections.add(new NestedLayout(
                            path,
                            objects.writeParents(map, own, output, progress),
                            inner.mergeValues(compact, withBigrams, output, own)));
                }
            }
        }
        return sections;
    }

    private IdLayout mergeIds(IdWriter writer) throws IOException {
        ByteRun id = new ByteRun();
        for (SegmentView source : sources) {
            for (int document = 0; document < source.segment().documentCount(); document++) {
                if (!source.deletions().contains(document)) {
                    source.segment().readId(document, id);
                    writer.add(id);
                }
                progress.accept(1);
            }
        }
        IdKey.Cursor keys = IdKeys.merge(IntStream.range(0, sources.size())
                .mapToObj(
                        source -> IdKeys.renumber(sources.get(source).segment().idKeys(), map.of(source)))
                .toList());
        return writer.finish(() -> {
            progress.accept(1);
            return keys.next();
        });
    }

    private StoreLayout mergeStore(StoreWriter writer) throws IOException {
        Scratch scratch = new Scratch();
        ByteRun json = new ByteRun();
        for (SegmentView source : sources) {
            StoreReader blocks = source.segment() instanceof SealedSegment file ? file.store() : null;
            if (blocks != null) {
                writer.addAll(blocks, source.segment().documentCount(), source.deletions(), progress);
                continue;
            }
            for (int document = 0; document < source.segment().documentCount(); document++) {
                if (!source.deletions().contains(document)) {
                    if (!source.segment().readSource(document, json, scratch)) {
                        throw new IllegalArgumentException("some of the segments keep text, and some do not");
                    }
                    writer.add(json.array(), 0, json.length());
                }
                progress.accept(StoreWriter.DOCUMENT_WORK);
            }
        }
        return writer.finish();
    }

    private List<String> fieldNames() {
        return sources.stream()
                .flatMap(source -> source.segment().fields().stream())
                .map(SegmentField::name)
                .distinct()
                .sorted()
                .toList();
    }

    private List<FieldLayout> mergeFields(boolean withBigrams, Output output, SpillBuffers spills) throws IOException {
        FieldMerger merger = new FieldMerger(sources, map, bm25, output, spills, progress, helpers);
        List<FieldLayout> fields = new ArrayList<>();
        for (String field : fieldNames()) {
            merger.merge(field, keepsPositions.test(field), withBigrams && !HiddenFields.isHidden(field))
                    .ifPresent(fields::add);
        }
        return fields;
    }

    /**
     * The compact writers read each list several times, in any order. So the fields are first merged into a draft: a
     * temporary file in the fast form, with the final document numbers. A lone fast segment without deletions is its own.
     */
    private List<Section> compactFields(CompactOptions options, Output output) throws IOException {
        if (fieldNames().isEmpty()) {
            return List.of();
        }
        if (sources.size() == 1
                && !map.dropsAny()
                && sources.getFirst().segment() instanceof SealedSegment only
                && only.tier() == Tier.FAST
                && only.fields().stream()
                        .allMatch(field -> keepsPositions.test(field.name()) || !field.hasPositions())) {
            return recode(
                    fieldNames().stream()
                            .map(only::field)
                            .filter(Objects::nonNull)
                            .toList(),
                    options,
                    output);
        }
        String draftName = name + ".draft.tmp";
        try (Closeable _ = () -> directory.delete(draftName)) {
            List<FieldLayout> drafts;
            try (FileOutput draft = FileOutput.create(directory, draftName, DRAFT);
                    SpillBuffers spills = new SpillBuffers(directory, name + ".draft")) {
                drafts = mergeFields(false, draft, spills);
                draft.finish();
            }
            try (MappedFile file = MappedFile.open(directory, draftName, DRAFT)) {
                int documentCount = map.documentCount();
                return recode(
                        drafts.stream()
                                .map(draft -> new FastField(file, draft, documentCount))
                                .toList(),
                        options,
                        output);
            }
        }
    }

    /** Writes the text fields and then the sparse ones. */
    private List<Section> recode(List<? extends SegmentField> drafts, CompactOptions options, Output output)
            throws IOException {
        int documentCount = map.documentCount();
        List<Section> fields = new ArrayList<>();
        try (SpillBuffers spills = new SpillBuffers(directory, name + ".compact")) {
            CompactWriter writer = new CompactWriter(output, spills, options, documentCount, bm25, progress);
            for (SegmentField draft : drafts) {
                if (!draft.kind().isSparse()) {
                    fields.add(writer.write(draft));
                }
            }
        }

        try (SpillBuffers spills = new SpillBuffers(directory, name + ".weighted")) {
            Factoring factoring = options.iterations() == 0 ? Factoring.NONE : Factoring.forSize(documentCount);
            DictionaryWriter dictionary = new DictionaryWriter(spills);
            for (SegmentField draft : drafts) {
                if (draft.kind().isSparse()) {
                    fields.add(
                            WeightedLayout.writeField(draft, documentCount, factoring, output, dictionary, progress));
                }
            }
        }
        return fields;
    }

    private List<ColumnLayout> mergeColumns(MissingStrings missing, Output output) throws IOException {
        List<ColumnMerger.Source> columns = IntStream.range(0, sources.size())
                .mapToObj(source -> new ColumnMerger.Source(
                        missing.withoutPartial(sources.get(source).segment().columns()), map.of(source)))
                .toList();
        return ColumnMerger.merge(columns, map.documentCount(), output, directory, name, progress);
    }

    /** The merged segment takes the first source's first serial. */
    private SerialLayout mergeSerials(SerialLayout.Writer writer, Output output) throws IOException {
        for (SegmentView source : sources) {
            for (int document = 0; document < source.segment().documentCount(); document++) {
                if (!source.deletions().contains(document)) {
                    writer.add(source.serial(document) - sources.getFirst().firstSerial());
                }
                progress.accept(1);
            }
        }
        return writer.finish(output);
    }

    /** Lets a merge notice that it has been cancelled, and lets its caller pace it. Threads that race only shift a check. */
    private static final class Progress implements IntConsumer {
        private static final int WORK_BETWEEN_CHECKS = 4096;

        private final BooleanSupplier cancelled;
        private int work;

        Progress(BooleanSupplier cancelled) {
            this.cancelled = cancelled;
        }

        /** Counts documents or postings done. */
        @Override
        public void accept(int done) {
            work -= done;
            if (work < 0) {
                work = WORK_BETWEEN_CHECKS;
                if (cancelled.getAsBoolean()) {
                    throw new CancellationException("the merge was cancelled");
                }
            }
        }
    }
}
