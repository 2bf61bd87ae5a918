package dev.dunlin.internal.cli.fuzz;

import dev.dunlin.Dunlin;
import dev.dunlin.Index;
import dev.dunlin.internal.cli.sample.Questions;
import dev.dunlin.internal.cli.sample.Sample;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.DunlinException.Kind;
import dev.dunlin.model.Tier;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The body of a segment of any tier, or of a commit or a file of deletions, which is given the right checksums. The
 * index is checked, and then read in every way whatever the check said, since a server does not check before it serves.
 */
final class SegmentTarget implements Target {
    private static final int FEW_DOCUMENTS = 12;
    private static final int ENOUGH_FOR_BITMAPS = 150;
    private static final int ENOUGH_FOR_SKIPS = 450;

    private final List<Original> originals = new ArrayList<>();
    private final Collection<Function<Index, String>> questions =
            Questions.all().values();

    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Original(Path folder, Path file, byte[] bytes) {}

    SegmentTarget(Path root) throws IOException {
        for (Tier tier : Tier.values()) {
            for (int documents : List.of(FEW_DOCUMENTS, ENOUGH_FOR_BITMAPS, Sample.ENOUGH_FOR_EVERY_LIST)) {
                Path folder = root.resolve(tier.name() + documents);
                Sample.segment(folder, Sample.options().withStore(documents == FEW_DOCUMENTS), tier, documents);
                add(folder, ".segment");
            }
        }
        Path folder = root.resolve("deletions");
        try (Dunlin dunlin = Dunlin.open(folder)) {
            Index index = dunlin.createIndex(Sample.INDEX, Sample.options());
            Sample.load(index, 0, FEW_DOCUMENTS);
            Sample.load(index, FEW_DOCUMENTS - 2, FEW_DOCUMENTS);
        }
        add(folder, "commit");
        add(folder, ".deletions");
        // Small inputs run faster, and more of their changes land in a list. The kept findings need the order above.
        Path skips = root.resolve("skips");
        Sample.segment(skips, Sample.options().withStore(false), Tier.COMPACT, ENOUGH_FOR_SKIPS);
        add(skips, ".segment");
    }

    private void add(Path folder, String ending) throws IOException {
        try (Stream<Path> files = Files.list(folder.resolve(Sample.INDEX))) {
            Path file = files.filter(each -> each.toString().endsWith(ending))
                    .findAny()
                    .orElseThrow();
            originals.add(new Original(folder, file, Files.readAllBytes(file)));
        }
    }

    @Override
    public List<byte[]> seeds() {
        return IntStream.range(0, originals.size())
                .mapToObj(choice -> Choice.input(
                        choice, Checksums.body(originals.get(choice).bytes())))
                .toList();
    }

    @Override
    public boolean run(byte[] input) throws IOException {
        Original original = originals.get(Choice.of(input) % originals.size());
        Files.write(original.file(), Checksums.withBody(original.bytes(), Choice.rest(input)));
        try {
            boolean sound =
                    Dunlin.check(original.folder(), Sample.INDEX).problems().isEmpty();
            read(original.folder(), sound);
            return sound;
        } finally {
            Files.write(original.file(), original.bytes());
        }
    }

    private void read(Path folder, boolean sound) {
        try (Dunlin dunlin = Dunlin.openReadOnly(folder)) {
            Index index = dunlin.index(Sample.INDEX);
            for (Function<Index, String> question : questions) {
                try {
                    var _ = question.apply(index);
                } catch (DunlinException failure) {
                    // A changed schema or name makes a question a wrong one. A sound index has no other excuse.
                    if (sound || failure.kind() != Kind.CORRUPT) {
                        Target.allow(failure, Kind.BAD_QUERY, Kind.BAD_REQUEST, Kind.LIMIT_EXCEEDED);
                    }
                }
            }
        } catch (DunlinException failure) {
            if (sound) {
                throw failure;
            }
            Target.allow(failure, Kind.CORRUPT, Kind.UNSUPPORTED_FORMAT);
        }
    }
}
