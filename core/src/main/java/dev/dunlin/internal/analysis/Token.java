package dev.dunlin.internal.analysis;

/** A term, its position, and the chars of the text that it came from. Tokens of CJK text overlap. */
public record Token(String term, int position, int start, int end) {}
