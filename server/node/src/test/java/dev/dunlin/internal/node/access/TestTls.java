package dev.dunlin.internal.node.access;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** The keys and certificates that tls/make.sh has made. */
public final class TestTls {
    public static final String PASSWORD = "sandpiper";

    private TestTls() {}

    public static Path file(String name) {
        return Path.of(System.getProperty("dunlin.root"), "server/node/src/test/resources/tls", name);
    }

    public static Access serving(String name) throws IOException {
        return Access.OPEN.withTls(ServerTls.ofPem(file(name + ".pem"), file(name + ".key"), ""));
    }

    /** Returns a context that trusts the tests' authority, for the JDK's own sockets. */
    public static SSLContext trusting() throws IOException, GeneralSecurityException {
        KeyStore store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        try (InputStream input = Files.newInputStream(file("ca.pem"))) {
            store.setCertificateEntry(
                    "ca", CertificateFactory.getInstance("X.509").generateCertificate(input));
        }
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(store);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trust.getTrustManagers(), null);
        return context;
    }
}
