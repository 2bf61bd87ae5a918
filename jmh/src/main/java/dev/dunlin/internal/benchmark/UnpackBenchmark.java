package dev.dunlin.internal.benchmark;

import dev.dunlin.internal.base.io.FileDirectory;
import dev.dunlin.internal.base.simd.GapRows;
import dev.dunlin.internal.base.simd.Kernels;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.apache.lucene.codecs.lucene104.ForUtil;
import org.apache.lucene.codecs.lucene104.PostingIndexInput;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.IOUtils;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Values decoded in a nanosecond, from blocks in a mapped file. Any bytes are valid packed values in either layout, so
 * both engines read the same random file, each in blocks of its own size.
 */
@State(Scope.Thread)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(UnpackBenchmark.VALUES)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 4, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Fork(1)
@SuppressWarnings("NullAway.Init") // JMH sets the parameter, and then calls open.
public class UnpackBenchmark {
    static final int VALUES = 1 << 17;

    private static final int BLOCK = 128;
    private static final int PADDING = 64;
    private static final String FILE = "blocks";

    /** The bits of a value. With "mixed", as in real lists, it changes at random from 1 to 16 every 256 values. */
    @Param({
        "mixed", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12", "13", "14", "15", "16", "20", "24",
        "28", "31"
    })
    public String width;

    private final int[] values = new int[ForUtil.BLOCK_SIZE];
    private int[] widths;
    private Path folder;
    private Arena arena;
    private MemorySegment memory;
    private MMapDirectory directory;
    private IndexInput input;
    private PostingIndexInput lucene;

    @Setup
    @SuppressWarnings("MustBeClosedChecker") // The tear-down closes the arena.
    public void open() throws IOException {
        Random random = new Random(1);
        widths = new int[VALUES / ForUtil.BLOCK_SIZE];
        Arrays.setAll(widths, _ -> width.equals("mixed") ? random.nextInt(1, 17) : Integer.parseInt(width));
        byte[] bytes = new byte[VALUES * Integer.BYTES + PADDING];
        random.nextBytes(bytes);
        folder = Files.createTempDirectory("dunlin-unpack");
        Files.write(folder.resolve(FILE), bytes);
        arena = Arena.ofShared();
        memory = new FileDirectory(folder).map(FILE, arena);
        directory = new MMapDirectory(folder);
        input = directory.openInput(FILE, IOContext.DEFAULT);
        lucene = new PostingIndexInput(input, new ForUtil());
    }

    @TearDown
    public void close() throws IOException {
        arena.close();
        IOUtils.close(input, directory);
        IOUtils.rm(folder);
    }

    /** A long list's gaps, turned into document ids in order. A probe leaves out the ordering. */
    @Benchmark
    public int dunlinRows() {
        return dunlin(false);
    }

    @Benchmark
    public int dunlinUnpackAndSum() {
        return dunlin(true);
    }

    /** Gaps only: these are not yet document ids. */
    @Benchmark
    public int luceneUnpack() throws IOException {
        return lucene(false);
    }

    @Benchmark
    public int luceneUnpackAndSum() throws IOException {
        return lucene(true);
    }

    private int dunlin(boolean shortList) {
        long offset = 0;
        int last = 0;
        for (int block = 0; block < VALUES / BLOCK; block++) {
            int bits = widths[block / (ForUtil.BLOCK_SIZE / BLOCK)];
            if (shortList) {
                Kernels.BEST.unpack(memory, offset, bits, BLOCK, 1, values, 0);
                Kernels.BEST.runningSum(values, BLOCK, last);
            } else {
                Kernels.BEST.unpackRows(memory, offset, bits, GapRows.GROUPS, last, true, values, 0);
            }
            last = values[BLOCK - 1];
            offset += bits * (BLOCK / 8L);
        }
        return last;
    }

    /** The sum is a plain loop, as it is in Lucene's postings reader. */
    private int lucene(boolean sum) throws IOException {
        input.seek(0);
        int last = 0;
        for (int bits : widths) {
            lucene.decode(bits, values);
            for (int i = 0; sum && i < ForUtil.BLOCK_SIZE; i++) {
                last += values[i];
                values[i] = last;
            }
            last = values[ForUtil.BLOCK_SIZE - 1];
        }
        return last;
    }
}
