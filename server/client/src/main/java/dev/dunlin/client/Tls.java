package dev.dunlin.client;

import dev.dunlin.internal.protocol.TlsTransport;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertPathBuilderException;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.Arrays;
import java.util.Collection;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.TrustManagerFactory;

/** The client's side of TLS. */
final class Tls {
    private Tls() {}

    static SSLContext trustingTheJvm() {
        try {
            return SSLContext.getDefault();
        } catch (GeneralSecurityException failure) {
            throw new IllegalStateException("the JVM's TLS settings are not valid", failure);
        }
    }

    static SSLContext trusting(Path file) throws IOException {
        try (InputStream input = Files.newInputStream(file)) {
            Collection<? extends Certificate> certificates =
                    CertificateFactory.getInstance("X.509").generateCertificates(input);
            if (certificates.isEmpty()) {
                throw new IOException(file + " holds no certificate");
            }
            KeyStore store = KeyStore.getInstance("PKCS12");
            store.load(null, null);
            for (Certificate certificate : certificates) {
                store.setCertificateEntry(Integer.toString(store.size()), certificate);
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(store);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, trust.getTrustManagers(), null);
            return context;
        } catch (GeneralSecurityException failure) {
            throw new IOException(file + " is not a file of certificates in PEM or DER", failure);
        }
    }

    /** Returns an engine that accepts only a certificate which names the host. */
    static SSLEngine engine(SSLContext context, String host, int port) {
        SSLEngine engine = context.createSSLEngine(host, port);
        engine.setUseClientMode(true);
        SSLParameters parameters = engine.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        parameters.setProtocols(Arrays.stream(parameters.getProtocols())
                .filter(TlsTransport.VERSIONS::contains)
                .toArray(String[]::new));
        engine.setSSLParameters(parameters);
        return engine;
    }

    /** Says why a handshake failed, without the names of the JDK's classes. */
    static String reason(SSLException failure) {
        Throwable cause = failure;
        for (Throwable next = failure; next != null; next = next.getCause()) {
            cause = next;
        }
        if (failure instanceof TlsTransport.PlainPeerException) {
            return "the server does not use TLS";
        }
        return cause instanceof CertPathBuilderException
                ? "the server's certificate is not signed by one that the client trusts"
                : "the handshake was refused: " + cause.getMessage();
    }
}
