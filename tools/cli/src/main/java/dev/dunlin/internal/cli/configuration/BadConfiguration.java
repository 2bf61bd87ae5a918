package dev.dunlin.internal.cli.configuration;

/** The configuration file cannot be used. The message names the place. */
public final class BadConfiguration extends RuntimeException {
    private static final long serialVersionUID = 1;

    BadConfiguration(String message) {
        super(message);
    }
}
