package dev.dunlin.internal.cli.command;

import dev.dunlin.client.ClientOptions;
import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.backend.LocalBackend;
import dev.dunlin.internal.cli.backend.RemoteBackend;
import dev.dunlin.internal.cli.backend.VectorModule;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.node.NodeOptions;
import dev.dunlin.model.FolderOptions;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The choice between a data folder and a server. */
final class Where {
    @Option(names = "--data", paramLabel = "DIR", description = "Open this data folder in this process.")
    @Nullable
    Path data;

    @Option(names = "--server", paramLabel = "HOST:PORT", description = "Or ask this server.")
    @Nullable
    String server;

    @Mixin
    ConnectOptions connect = new ConnectOptions();

    Backend openForReading() throws IOException {
        Path folder = folder();
        return folder == null ? connect() : LocalBackend.forReading(existing(folder));
    }

    /** Does not create the folder, since a mistyped name should leave nothing behind. */
    Backend openForWriting() throws IOException {
        Path folder = folder();
        return folder == null ? connect() : LocalBackend.forWriting(existing(folder), FolderOptions.defaults());
    }

    Backend openOrCreate(FolderOptions options) throws IOException {
        Path folder = folder();
        return folder == null ? connect() : LocalBackend.forWriting(folder, options);
    }

    /** Loads the Vector API if the work will be done in this process. */
    void prepareForLongWork(Terminal terminal) {
        if (folder() != null) {
            VectorModule.load(terminal);
        }
    }

    /** Returns the data folder, or null for a server. */
    @Nullable
    Path folder() {
        if ((data == null) == (server == null)) {
            throw new WrongCall("say where the index is, with either --data DIR or --server HOST:PORT");
        }
        if (data != null && connect.isGiven()) {
            throw new WrongCall("--token-file, --tls and --tls-ca go with --server, not with --data");
        }
        return data;
    }

    static Path existing(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            throw Files.exists(folder)
                    ? new NotDirectoryException(folder.toString())
                    : new IOException(folder + ": no such data folder; 'dunlin index' creates one");
        }
        return folder;
    }

    /** Returns how to reach the server. One that the command starts for a folder has no guard. */
    ClientOptions clientOptions() throws IOException {
        return folder() == null ? connect.clientOptions() : ClientOptions.defaults();
    }

    private Backend connect() throws IOException {
        InetSocketAddress address = address();
        return new RemoteBackend(address.getHostString(), address.getPort(), clientOptions());
    }

    InetSocketAddress address() {
        String address = String.valueOf(server);
        int colon = address.lastIndexOf(':');
        String host = address.substring(0, Math.max(colon, 0));
        String digits = address.substring(colon + 1);
        int port = digits.matches("[0-9]{1,5}") ? Integer.parseInt(digits) : 0;
        if (host.isEmpty() || host.contains("/") || port < 1 || port > ServeCommand.HIGHEST_PORT) {
            throw new WrongCall("--server takes HOST:PORT, such as 127.0.0.1:" + NodeOptions.DEFAULT_PORT + ", not '"
                    + address + "'");
        }
        return InetSocketAddress.createUnresolved(host, port);
    }
}
