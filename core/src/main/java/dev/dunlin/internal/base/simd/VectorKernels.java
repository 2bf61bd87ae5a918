package dev.dunlin.internal.base.simd;

import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.XOR;

import dev.dunlin.internal.base.simd.KernelChoice.VectorWidth;
import dev.dunlin.internal.base.util.Blocks;
import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;
import java.util.Arrays;
import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/**
 * The kernels on the Vector API. A vector that crosses a call is allocated, so each method is whole in itself, and
 * the species are constants.
 */
final class VectorKernels implements Kernels {
    private static final VectorShape SHAPE = VectorShape.forBitSize(VectorWidth.bits());
    private static final VectorSpecies<Byte> BYTES = VectorSpecies.of(byte.class, SHAPE);
    private static final VectorSpecies<Integer> INTS = VectorSpecies.of(int.class, SHAPE);
    private static final VectorSpecies<Long> LONGS = VectorSpecies.of(long.class, SHAPE);
    private static final VectorSpecies<Double> DOUBLES = VectorSpecies.of(double.class, SHAPE);
    private static final int LANES = INTS.length();
    private static final int LANE_BITS = Integer.numberOfTrailingZeros(LANES);
    private static final int WORD_LANES = LONGS.length();
    private static final ByteOrder ORDER = ByteOrder.LITTLE_ENDIAN;

    private static final UnpackTables TABLES = new UnpackTables(LANES);
    private static final int PHASES = TABLES.phases;
    private static final int[] LOW_WORDS = TABLES.lowWords;
    private static final int[] HIGH_WORDS = TABLES.highWords;
    private static final int[] RIGHT_SHIFTS = TABLES.rightShifts;
    private static final int[] LEFT_SHIFTS = TABLES.leftShifts;

    /** Loaded from {@code LANES - n}, these move every lane up by n, and clear the n lanes left empty. */
    private static final int[] SLIDE_LANES = new int[2 * LANES];

    private static final int[] SLIDE_MASKS = new int[2 * LANES];

    /** Loaded from {@code GapRows.GROUPS - n}, these keep the first n groups. */
    private static final int[] FIRST_GROUPS = new int[2 * GapRows.GROUPS];

    /** The lanes of two vectors, taken from each in turn. */
    private static final int[] INTERLEAVED = new int[2 * LANES];

    static {
        Arrays.fill(FIRST_GROUPS, 0, GapRows.GROUPS, -1);
        Arrays.setAll(INTERLEAVED, lane -> lane / 2 + lane % 2 * LANES);
        for (int lane = 0; lane < LANES; lane++) {
            SLIDE_LANES[LANES + lane] = lane;
            SLIDE_MASKS[LANES + lane] = -1;
        }
    }

    @Override
    public int vectorBits() {
        return SHAPE.vectorBitSize();
    }

    @Override
    public void unpack(MemorySegment memory, long offset, int width, int count, int base, int[] values, int at) {
        IntVector mask = IntVector.broadcast(INTS, (int) ((1L << width) - 1));
        IntVector bases = IntVector.broadcast(INTS, base);
        int strideBytes = width * (LANES * PHASES / Byte.SIZE);
        for (int phase = 0; phase < PHASES; phase++) {
            int row = (width * PHASES + phase) * LANES;
            IntVector lowWords = IntVector.fromArray(INTS, LOW_WORDS, row);
            IntVector highWords = IntVector.fromArray(INTS, HIGH_WORDS, row);
            IntVector rightShifts = IntVector.fromArray(INTS, RIGHT_SHIFTS, row);
            IntVector leftShifts = IntVector.fromArray(INTS, LEFT_SHIFTS, row);
            long place = offset + phase * LANES * width / Byte.SIZE;
            for (int i = phase * LANES; i < count; i += LANES * PHASES, place += strideBytes) {
                IntVector words = IntVector.fromMemorySegment(INTS, memory, place, ORDER);
                IntVector low = lowWords.selectFrom(words).lanewise(LSHR, rightShifts);
                IntVector high = highWords.selectFrom(words).lanewise(LSHL, leftShifts);
                low.or(high).and(mask).add(bases).intoArray(values, at + i);
            }
        }
    }

    /** The letters are the values of the groups, first to last. Three rounds of interleaving put them in order. */
    @Override
    public void unpackRows(
            MemorySegment memory,
            long offset,
            int width,
            int groups,
            int previous,
            boolean ordered,
            int[] values,
            int at) {
        int rowBytes = GapRows.rowBytes(groups, width);
        IntVector before = IntVector.broadcast(INTS, previous);
        for (int group = 0; group < GapRows.GROUPS; group += LANES) {
            int cell = (width * PHASES + group / LANES % PHASES) * LANES;
            IntVector lowWords = IntVector.fromArray(INTS, LOW_WORDS, cell);
            IntVector highWords = IntVector.fromArray(INTS, HIGH_WORDS, cell);
            IntVector rightShifts = IntVector.fromArray(INTS, RIGHT_SHIFTS, cell);
            IntVector leftShifts = IntVector.fromArray(INTS, LEFT_SHIFTS, cell);
            IntVector mask = IntVector.fromArray(INTS, FIRST_GROUPS, GapRows.GROUPS - groups + group)
                    .and(IntVector.broadcast(INTS, (int) ((1L << width) - 1)));
            long place = offset + ((group * width) >>> 3);
            IntVector words = IntVector.fromMemorySegment(INTS, memory, place, ORDER);
            IntVector g = lowWords.selectFrom(words).lanewise(LSHR, rightShifts);
            g = g.or(highWords.selectFrom(words).lanewise(LSHL, leftShifts)).and(mask);
            words = IntVector.fromMemorySegment(INTS, memory, place + rowBytes, ORDER);
            IntVector f = lowWords.selectFrom(words).lanewise(LSHR, rightShifts);
            f = f.or(highWords.selectFrom(words).lanewise(LSHL, leftShifts))
                    .and(mask)
                    .add(g);
            words = IntVector.fromMemorySegment(INTS, memory, place + 2L * rowBytes, ORDER);
            IntVector e = lowWords.selectFrom(words).lanewise(LSHR, rightShifts);
            e = e.or(highWords.selectFrom(words).lanewise(LSHL, leftShifts))
                    .and(mask)
                    .add(f);
            words = IntVector.fromMemorySegment(INTS, memory, place + 3L * rowBytes, ORDER);
            IntVector d = lowWords.selectFrom(words).lanewise(LSHR, rightShifts);
            d = d.or(highWords.selectFrom(words).lanewise(LSHL, leftShifts))
                    .and(mask)
                    .add(e);
            words = IntVector.fromMemorySegment(INTS, memory, place + 4L * rowBytes, ORDER);
            IntVector c = lowWords.selectFrom(words).lanewise(LSHR, rightShifts);
            c = c.or(highWords.selectFrom(words).lanewise(LSHL, leftShifts))
                    .and(mask)
                    .add(d);
            words = IntVector.fromMemorySegment(INTS, memory, place + 5L * rowBytes, ORDER);
            IntVector b = lowWords.selectFrom(words).lanewise(LSHR, rightShifts);
            b = b.or(highWords.selectFrom(words).lanewise(LSHL, leftShifts))
                    .and(mask)
                    .add(c);
            words = IntVector.fromMemorySegment(INTS, memory, place + 6L * rowBytes, ORDER);
            IntVector a = lowWords.selectFrom(words).lanewise(LSHR, rightShifts);
            a = a.or(highWords.selectFrom(words).lanewise(LSHL, leftShifts))
                    .and(mask)
                    .add(b);
            words = IntVector.fromMemorySegment(INTS, memory, place + 7L * rowBytes, ORDER);
            IntVector h = lowWords.selectFrom(words).lanewise(LSHR, rightShifts);
            h = h.or(highWords.selectFrom(words).lanewise(LSHL, leftShifts))
                    .and(mask)
                    .add(a);
            for (int step = 0; step < LANE_BITS; step++) {
                h = h.add(IntVector.fromArray(INTS, SLIDE_LANES, LANES - (1 << step))
                        .selectFrom(h)
                        .and(IntVector.fromArray(INTS, SLIDE_MASKS, LANES - (1 << step))));
            }
            h = h.add(before);
            before = IntVector.broadcast(INTS, LANES - 1).selectFrom(h);
            a = h.sub(a);
            b = h.sub(b);
            c = h.sub(c);
            d = h.sub(d);
            e = h.sub(e);
            f = h.sub(f);
            g = h.sub(g);
            if (ordered && LANES == GapRows.COUNT) {
                // AVX2 cannot pick from two vectors at once, but a square is turned by swapping lanes between its rows.
                for (int round = 0; round < 3; round++) {
                    IntVector lanes = IntVector.fromArray(INTS, SLIDE_LANES, LANES);
                    IntVector partners = lanes.lanewise(XOR, IntVector.broadcast(INTS, 4 >> round));
                    VectorMask<Integer> high = partners.lt(lanes);
                    IntVector swapped = partners.selectFrom(e.blend(a, high));
                    a = a.blend(swapped, high);
                    IntVector second = swapped.blend(e, high);
                    swapped = partners.selectFrom(f.blend(b, high));
                    IntVector third = b.blend(swapped, high);
                    IntVector fourth = swapped.blend(f, high);
                    swapped = partners.selectFrom(g.blend(c, high));
                    e = c.blend(swapped, high);
                    f = swapped.blend(g, high);
                    swapped = partners.selectFrom(h.blend(d, high));
                    g = d.blend(swapped, high);
                    h = swapped.blend(h, high);
                    b = second;
                    c = third;
                    d = fourth;
                }
            } else if (ordered) {
                IntVector lower = IntVector.fromArray(INTS, INTERLEAVED, 0);
                IntVector upper = IntVector.fromArray(INTS, INTERLEAVED, LANES);
                for (int round = 0; round < 3; round++) {
                    IntVector second = upper.selectFrom(a, e);
                    IntVector third = lower.selectFrom(b, f);
                    IntVector fourth = upper.selectFrom(b, f);
                    a = lower.selectFrom(a, e);
                    e = lower.selectFrom(c, g);
                    f = upper.selectFrom(c, g);
                    g = lower.selectFrom(d, h);
                    h = upper.selectFrom(d, h);
                    b = second;
                    c = third;
                    d = fourth;
                }
            }
            int to = at + (ordered ? group * GapRows.COUNT : group);
            int stride = ordered ? LANES : GapRows.GROUPS;
            a.intoArray(values, to);
            b.intoArray(values, to + stride);
            c.intoArray(values, to + 2 * stride);
            d.intoArray(values, to + 3 * stride);
            e.intoArray(values, to + 4 * stride);
            f.intoArray(values, to + 5 * stride);
            g.intoArray(values, to + 6 * stride);
            h.intoArray(values, to + 7 * stride);
        }
    }

    /**
     * Takes a vector of candidates and one of groups, then moves the lower side on. Each candidate finds its group by a
     * search of two steps in its own lane, and has each row's value of that group brought to the lane.
     */
    @Override
    public int findInRows(
            int[] rows, int length, int first, int[] candidates, int from, int to, long[] marks, int[] indexes) {
        int i = from;
        for (int index = 0; i < to && index < length; ) {
            int at = (index & -Blocks.SIZE) + (index & (Blocks.SIZE - 1)) / GapRows.COUNT;
            IntVector wanted = IntVector.fromArray(INTS, candidates, i);
            IntVector fours = IntVector.zero(INTS);
            for (int group = 3; group < LANES - 1; group += 4) {
                fours = fours.add(IntVector.broadcast(INTS, rows[at + GapRows.LASTS + group])
                        .sub(wanted)
                        .lanewise(LSHR, 31));
            }
            fours = fours.lanewise(LSHL, 2);
            IntVector groups = fours;
            for (int group = 0; group < 3; group++) {
                IntVector tried = fours.selectFrom(IntVector.fromArray(INTS, rows, at + GapRows.LASTS + group));
                groups = groups.add(tried.sub(wanted).lanewise(LSHR, 31));
            }
            IntVector places = IntVector.broadcast(INTS, -1);
            for (int step = 1; step <= GapRows.COUNT; step++) {
                IntVector row = IntVector.fromArray(INTS, rows, at + (GapRows.COUNT - step) * GapRows.GROUPS);
                places = places.blend(
                        IntVector.broadcast(INTS, GapRows.COUNT - step),
                        groups.selectFrom(row).eq(wanted));
            }
            VectorMask<Integer> missing = places.lt(IntVector.zero(INTS));
            marks[i >>> 6] |= (missing.toLong() ^ ((1L << LANES) - 1)) << i;
            groups.lanewise(LSHL, GapRows.SHIFT)
                    .add(places)
                    .add(IntVector.broadcast(INTS, first + index))
                    .blend(IntVector.fromArray(INTS, indexes, i), missing)
                    .intoArray(indexes, i);
            int candidatesLower = (candidates[i + LANES - 1] - rows[at + GapRows.LASTS + LANES - 1] - 1) >> 31;
            i += LANES & candidatesLower;
            index += GapRows.COUNT * LANES & ~candidatesLower;
        }
        return i;
    }

    @Override
    public void runningSum(int[] values, int count, int start) {
        int carry = start;
        for (int i = 0; i < count; i += LANES) {
            IntVector sums = IntVector.fromArray(INTS, values, i);
            sums = sums.add(IntVector.fromArray(INTS, SLIDE_LANES, LANES - 1)
                    .selectFrom(sums)
                    .and(IntVector.fromArray(INTS, SLIDE_MASKS, LANES - 1)));
            sums = sums.add(IntVector.fromArray(INTS, SLIDE_LANES, LANES - 2)
                    .selectFrom(sums)
                    .and(IntVector.fromArray(INTS, SLIDE_MASKS, LANES - 2)));
            if (LANES > 4) {
                sums = sums.add(IntVector.fromArray(INTS, SLIDE_LANES, LANES - 4)
                        .selectFrom(sums)
                        .and(IntVector.fromArray(INTS, SLIDE_MASKS, LANES - 4)));
            }
            if (LANES > 8) {
                sums = sums.add(IntVector.fromArray(INTS, SLIDE_LANES, LANES - 8)
                        .selectFrom(sums)
                        .and(IntVector.fromArray(INTS, SLIDE_MASKS, LANES - 8)));
            }
            sums.add(carry).intoArray(values, i);
            carry += sums.lane(LANES - 1);
        }
    }

    @Override
    public int firstAtLeast(MemorySegment memory, long offset, int from, int target) {
        for (int index = from; ; index += LANES) {
            long reached = IntVector.fromMemorySegment(INTS, memory, offset + (long) index * Integer.BYTES, ORDER)
                    .compare(VectorOperators.GE, target)
                    .toLong();
            if (reached != 0) {
                return index + Long.numberOfTrailingZeros(reached);
            }
        }
    }

    @Override
    public int countBelow(int[] block, int limit) {
        // Halve without branches down to two vectors' worth, then count the lower lanes of both.
        int count = 64 & ((block[63] - limit) >> 31);
        count += 32 & ((block[count + 31] - limit) >> 31);
        if (LANES < 16) {
            count += 16 & ((block[count + 15] - limit) >> 31);
        }
        if (LANES < 8) {
            count += 8 & ((block[count + 7] - limit) >> 31);
        }
        IntVector limits = IntVector.broadcast(INTS, limit);
        // On AVX2, toLong and a bit count are several times cheaper than trueCount.
        return count
                + Long.bitCount(
                        IntVector.fromArray(INTS, block, count).lt(limits).toLong())
                + Long.bitCount(IntVector.fromArray(INTS, block, count + LANES)
                        .lt(limits)
                        .toLong());
    }

    @Override
    public int selectAtLeast(double[] values, int count, double floor, int[] indexes) {
        DoubleVector floors = DoubleVector.broadcast(DOUBLES, floor);
        int selected = 0;
        for (int from = 0; from < count; from += Long.SIZE) {
            int length = Math.min(Long.SIZE, count - from);
            long reached = 0;
            for (int i = 0; i < length; i += WORD_LANES) {
                reached |= DoubleVector.fromArray(DOUBLES, values, from + i)
                                .compare(VectorOperators.GE, floors)
                                .toLong()
                        << i;
            }
            selected = SetBits.append(reached & (-1L >>> -length), from, indexes, selected);
        }
        return selected;
    }

    @Override
    public void combine(WordOperation operation, MemorySegment memory, long offset, long[] words, int count) {
        if (operation == WordOperation.COPY) {
            for (int i = 0; i < count; i += WORD_LANES) {
                LongVector.fromMemorySegment(LONGS, memory, offset + (long) i * Long.BYTES, ORDER)
                        .intoArray(words, i);
            }
            return;
        }
        // One loop serves the other three, since a | b is ~(~a & ~b).
        LongVector flipOurs = LongVector.broadcast(LONGS, operation == WordOperation.OR ? -1L : 0L);
        LongVector flipTheirs = LongVector.broadcast(LONGS, operation == WordOperation.AND ? 0L : -1L);
        for (int i = 0; i < count; i += WORD_LANES) {
            LongVector theirs = LongVector.fromMemorySegment(LONGS, memory, offset + (long) i * Long.BYTES, ORDER);
            LongVector.fromArray(LONGS, words, i)
                    .lanewise(XOR, flipOurs)
                    .and(theirs.lanewise(XOR, flipTheirs))
                    .lanewise(XOR, flipOurs)
                    .intoArray(words, i);
        }
    }

    /** Only AVX-512 and the widest SVE compress a vector in one step. */
    @Override
    public void listBits(long word, int base, int[] values, int at) {
        if (LANES < 16) {
            SetBits.inFours(word, base, values, at);
            return;
        }
        IntVector numbers = IntVector.fromArray(INTS, SLIDE_LANES, LANES).add(base);
        for (int first = 0; first < Long.SIZE; first += LANES) {
            numbers.add(first)
                    .compress(VectorMask.fromLong(INTS, word >>> first))
                    .intoArray(values, at + Long.bitCount(word & ~(-1L << first)));
        }
    }

    @Override
    public int bitCount(long[] words, int count) {
        LongVector sums = LongVector.zero(LONGS);
        int i = 0;
        for (; i <= count - WORD_LANES; i += WORD_LANES) {
            sums = sums.add(LongVector.fromArray(LONGS, words, i).lanewise(VectorOperators.BIT_COUNT));
        }
        int bits = (int) sums.reduceLanes(VectorOperators.ADD);
        for (; i < count; i++) {
            bits += Long.bitCount(words[i]);
        }
        return bits;
    }

    @Override
    public long equalBytes(byte[] bytes, int from, byte value) {
        long bits = 0;
        for (int i = 0; i < Long.SIZE; i += Integer.BYTES * LANES) {
            bits |= ByteVector.fromArray(BYTES, bytes, from + i)
                            .eq(ByteVector.broadcast(BYTES, value))
                            .toLong()
                    << i;
        }
        return bits;
    }

    @Override
    public long nonZero(long[] words, int from) {
        long zeros = 0;
        for (int i = 0; i < Long.SIZE; i += WORD_LANES) {
            zeros |= LongVector.fromArray(LONGS, words, from + i)
                            .eq(LongVector.zero(LONGS))
                            .toLong()
                    << i;
        }
        return ~zeros;
    }

    /** A lane holds four neighbouring bytes, so each of four sums covers every fourth place. */
    @Override
    public long reaching(WeightedBytes sum, int first, int threshold) {
        IntVector lowByte = IntVector.broadcast(INTS, 0xFF);
        IntVector zero = IntVector.zero(INTS);
        long bits = 0;
        for (int i = 0; i < Long.SIZE; i += Integer.BYTES * LANES) {
            IntVector firsts = IntVector.broadcast(INTS, -threshold);
            IntVector seconds = firsts;
            IntVector thirds = firsts;
            IntVector fourths = firsts;
            for (int array = 0; array < sum.size; array++) {
                IntVector weight = IntVector.broadcast(INTS, sum.weights[array]);
                IntVector bytes =
                        IntVector.fromMemorySegment(INTS, sum.memories[array], sum.offsets[array] + first + i, ORDER);
                firsts = firsts.add(bytes.and(lowByte).mul(weight));
                seconds = seconds.add(bytes.lanewise(LSHR, 8).and(lowByte).mul(weight));
                thirds = thirds.add(bytes.lanewise(LSHR, 16).and(lowByte).mul(weight));
                fourths = fourths.add(bytes.lanewise(LSHR, 24).mul(weight));
            }
            // Each sum's top byte goes back to its place, where its sign is the answer.
            long under = firsts.lanewise(LSHR, 24)
                    .or(seconds.lanewise(LSHR, 24).lanewise(LSHL, 8))
                    .or(thirds.lanewise(LSHR, 24).lanewise(LSHL, 16))
                    .or(fourths.lanewise(LSHR, 24).lanewise(LSHL, 24))
                    .reinterpretAsBytes()
                    .lt(zero.reinterpretAsBytes())
                    .toLong();
            bits |= under << i;
        }
        return ~bits;
    }

    /** Compares values in their registers. With both sign bits flipped, the comparison is a signed one, which every processor has. */
    @Override
    public void matchPacked(
            MemorySegment memory, long offset, int width, int low, int span, long[] words, int at, int count) {
        IntVector mask = IntVector.broadcast(INTS, (int) ((1L << width) - 1));
        IntVector lows = IntVector.broadcast(INTS, low ^ Integer.MIN_VALUE);
        IntVector spans = IntVector.broadcast(INTS, span ^ Integer.MIN_VALUE);
        int strideBytes = width * (LANES * PHASES / Byte.SIZE);
        for (int phase = 0; phase < PHASES; phase++) {
            int row = (width * PHASES + phase) * LANES;
            IntVector lowWords = IntVector.fromArray(INTS, LOW_WORDS, row);
            IntVector highWords = IntVector.fromArray(INTS, HIGH_WORDS, row);
            IntVector rightShifts = IntVector.fromArray(INTS, RIGHT_SHIFTS, row);
            IntVector leftShifts = IntVector.fromArray(INTS, LEFT_SHIFTS, row);
            long place = offset + phase * LANES * width / Byte.SIZE;
            for (int word = at; word < at + count; word++) {
                long above = 0;
                for (int i = 0; i < Long.SIZE; i += LANES * PHASES, place += strideBytes) {
                    IntVector packed = IntVector.fromMemorySegment(INTS, memory, place, ORDER);
                    IntVector lower = lowWords.selectFrom(packed).lanewise(LSHR, rightShifts);
                    IntVector upper = highWords.selectFrom(packed).lanewise(LSHL, leftShifts);
                    above |= spans.lt(lower.or(upper).and(mask).sub(lows)).toLong() << i;
                }
                words[word] = (phase == 0 ? -1 : words[word]) & ~(above << (phase * LANES));
            }
        }
    }

    @Override
    public void matchLongs(MemorySegment memory, long offset, long low, long span, long[] words, int at, int count) {
        LongVector lows = LongVector.broadcast(LONGS, low ^ Long.MIN_VALUE);
        LongVector spans = LongVector.broadcast(LONGS, span ^ Long.MIN_VALUE);
        long place = offset;
        for (int word = at; word < at + count; word++) {
            long above = 0;
            for (int i = 0; i < Long.SIZE; i += WORD_LANES, place += (long) WORD_LANES * Long.BYTES) {
                above |= spans.lt(LongVector.fromMemorySegment(LONGS, memory, place, ORDER)
                                        .sub(lows))
                                .toLong()
                        << i;
            }
            words[word] = ~above;
        }
    }
}
