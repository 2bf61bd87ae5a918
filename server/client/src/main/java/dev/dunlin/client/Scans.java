package dev.dunlin.client;

import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/** Reads a scan page by page. The server keeps its snapshot for one connection, and lets go when that closes. */
final class Scans {
    private Scans() {}

    static void run(ConnectionPool shared, byte[] index, Duration timeout, Consumer<StoredDocument> action) {
        ConnectionPool own = shared.dedicated(timeout);
        try {
            List<StoredDocument> page = own.call(Calls.scan(index, false), timeout);
            while (!page.isEmpty()) {
                page.forEach(action);
                page = nextPage(own, index, timeout);
            }
        } finally {
            own.close();
        }
    }

    private static List<StoredDocument> nextPage(ConnectionPool own, byte[] index, Duration timeout) {
        try {
            return own.call(Calls.scan(index, true), timeout);
        } catch (ClientException failure) {
            if (failure.kind() != ErrorKind.BAD_REQUEST) {
                throw failure;
            }
            // The pool has replaced a broken connection, and the new one has no scan.
            throw new ClientException(
                    ErrorKind.CONNECTION_LOST, "the connection was lost before the scan's end", true, false, failure);
        }
    }
}
