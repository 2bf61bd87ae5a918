package dev.dunlin.internal.protocol;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Each look takes a microsecond on the test's clock. */
class SpinTest {
    private long nowNs;
    private long arrivalNs;
    private final Spin spin = new Spin(() -> (nowNs += 1000) >= arrivalNs, () -> nowNs);

    @Test
    void whatComesSoonIsCaughtAndTheRestIsNotWaitedFor() throws IOException {
        assertTrue(waitFor(20_000));
        assertFalse(waitFor(1_000_000));
        assertEquals(70_000, nowNs);
    }

    @Test
    void aSlowPeerIsPolledEverMoreRarely() throws IOException {
        assertEquals(List.of(0, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 768), polledAmongSlowWaits(1024));
    }

    @Test
    void oneHitStartsAfresh() throws IOException {
        polledAmongSlowWaits(1024);
        assertTrue(waitFor(20_000));
        assertEquals(List.of(0, 1, 2, 4), polledAmongSlowWaits(5));
    }

    private List<Integer> polledAmongSlowWaits(int count) throws IOException {
        List<Integer> polled = new ArrayList<>();
        for (int wait = 0; wait < count; wait++) {
            long beforeNs = nowNs;
            assertFalse(waitFor(1_000_000));
            if (nowNs > beforeNs) {
                polled.add(wait);
            }
        }
        return polled;
    }

    private boolean waitFor(long delayNs) throws IOException {
        arrivalNs = nowNs + delayNs;
        return spin.catches();
    }
}
