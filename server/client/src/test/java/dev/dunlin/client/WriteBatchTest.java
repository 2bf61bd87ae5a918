package dev.dunlin.client;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.dunlin.internal.protocol.Wire;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WriteBatchTest {
    private final WriteBatch batch = new WriteBatch();

    @ParameterizedTest
    @ValueSource(strings = {"\uD83D", "a\uDE00", "\uDE00\uD83D", "😀\uD83Dx"})
    void anUnpairedSurrogateIsRefusedAndNotTurnedIntoAnotherId(String id) {
        assertEquals(
                ErrorKind.BAD_REQUEST,
                assertThrows(ClientException.class, () -> batch.delete(id)).kind());
        assertEquals(0, batch.size());
    }

    @Test
    void aRecordThatDoesNotFitLeavesTheBatchAsItWas() {
        byte[] json = new byte[33 << 20];
        int bytes = batch.put("a", json).bytes();
        assertEquals(
                ErrorKind.LIMIT_EXCEEDED,
                assertThrows(ClientException.class, () -> batch.put("b", json)).kind());
        assertEquals(bytes, batch.bytes());
    }

    @Test
    void theRecordsOfABatchAreLimited() {
        for (int i = 0; i < Wire.MAX_BATCH_RECORDS; i++) {
            batch.delete("a");
        }
        assertEquals(
                ErrorKind.LIMIT_EXCEEDED,
                assertThrows(ClientException.class, () -> batch.delete("a")).kind());
        batch.clear();
        assertEquals(1, batch.delete("a").size());
    }
}
