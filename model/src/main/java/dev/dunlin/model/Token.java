package dev.dunlin.model;

/** A term, its position, and the chars of the text that it came from, in UTF-16 units. Tokens may overlap. */
public record Token(String term, int position, int start, int end) {}
