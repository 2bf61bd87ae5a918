package dev.dunlin.internal.base.agent;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class BatchPipelineTest {
    private static final int DEPTH = 3;

    private final List<Integer> consumed = new ArrayList<>();
    private int batchesMade;

    /** A negative number fails. */
    private final class Numbers implements BatchPipeline.Batch {
        final List<Integer> numbers = new ArrayList<>();

        Numbers() {
            batchesMade++;
        }

        @Override
        public void consume() throws IOException {
            if (numbers.stream().anyMatch(number -> number < 0)) {
                throw new IOException("the disk is full");
            }
            consumed.addAll(numbers);
            numbers.clear();
        }
    }

    private void feed(IntStream numbers) throws IOException {
        try (BatchPipeline<Numbers> pipeline = new BatchPipeline<>(Numbers::new, DEPTH, Thread::startVirtualThread)) {
            for (int number : numbers.toArray()) {
                pipeline.filling().numbers.add(number);
                if (number % 101 == 100) {
                    pipeline.drain();
                } else if (number % 2 != 0) {
                    pipeline.send();
                }
            }
            pipeline.drain();
        }
    }

    @Test
    void aFewBatchesCarryEverythingInOrder() throws IOException {
        feed(IntStream.range(0, 2001));
        assertEquals(IntStream.range(0, 2001).boxed().toList(), consumed);
        assertTrue(batchesMade <= DEPTH);
    }

    @Test
    void aFailureReachesTheOwnerAndNothingAfterItIsConsumed() {
        IOException failure = assertThrows(IOException.class, () -> feed(IntStream.of(0, 1, -1, 2, 3, 5, 7, 9, 10)));
        assertEquals("the disk is full", failure.getMessage());
        assertEquals(List.of(0, 1), consumed);
    }
}
