package dev.dunlin.client;

import dev.dunlin.internal.protocol.TlsTransport;
import java.security.cert.CertPathBuilderException;
import java.security.cert.CertificateExpiredException;
import java.util.Arrays;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;

/** The client's side of TLS. */
final class Tls {
    private Tls() {}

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
        if (cause instanceof CertificateExpiredException) {
            return "the server's certificate has expired (" + cause.getMessage() + ")";
        }
        return cause instanceof CertPathBuilderException
                ? "the server's certificate is not signed by one that the client trusts"
                : "the handshake was refused: " + cause.getMessage();
    }
}
