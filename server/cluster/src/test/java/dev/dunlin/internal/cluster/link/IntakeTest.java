package dev.dunlin.internal.cluster.link;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;

import dev.dunlin.internal.protocol.messages.ErrorCode;
import org.junit.jupiter.api.Test;

class IntakeTest {
    @Test
    void roundsShareTheRoomAndSmallRepliesNeedNone() {
        Intake intake = new Intake(100_000);
        Intake.Share first = intake.share();
        Intake.Share second = intake.share();
        assertNull(first.admit(100_000));
        assertNull(second.admit(1000));
        assertEquals(ErrorCode.OVERLOADED, second.admit(50_000).code());
        assertEquals(ErrorCode.LIMIT_EXCEEDED, first.admit(50_000).code());
        first.release();
        assertNotNull(first.admit(50_000), "nobody would give a late reply's room back");
        assertNull(second.admit(100_000));
    }
}
