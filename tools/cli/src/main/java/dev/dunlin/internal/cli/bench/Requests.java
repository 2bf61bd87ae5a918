package dev.dunlin.internal.cli.bench;

import dev.dunlin.client.SearchRequest;
import java.util.List;

/**
 * What is sent.
 *
 * @param searches sent in order, and then again from the first
 * @param words what the written documents are made of
 * @param batch the documents in one write
 * @param inPlace whether writes go to the searched index, and not to a temporary one
 */
public record Requests(String index, List<SearchRequest> searches, List<String> words, int batch, boolean inPlace) {}
