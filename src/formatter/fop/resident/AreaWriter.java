package org.apache.fop.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import org.xml.sax.Attributes;
import org.xml.sax.SAXException;
import org.xml.sax.ext.DefaultHandler2;

/**
 * Writes the area tree for keepsat alone, which needs no namespaces. Java's general serializer
 * would take a quarter of the run. The words and spaces of a text become one word, since keepsat
 * only joins them, and they would be most of the file.
 */
final class AreaWriter extends DefaultHandler2 {
  private static final int BATCH = 1 << 15;

  private final Writer out;
  private char[] pending = new char[2 * BATCH];
  private int length;

  /** How many elements are open from a {@code text} inwards. */
  private int depthInText;

  AreaWriter(OutputStream areas) {
    // Unlike a charset, an encoder fails on half a surrogate pair, and does not replace it.
    out = new OutputStreamWriter(areas, UTF_8.newEncoder());
  }

  @Override
  public void startElement(String uri, String localName, String name, Attributes attributes) {
    if (depthInText > 0) {
      depthInText++;
      return;
    }
    put('<');
    put(name);
    // Of two attributes with one name the later counts. Hashes spare most of the searches.
    long hashes = 0;
    for (int at = attributes.getLength() - 1; at >= 0; at--) {
      String key = attributes.getQName(at);
      long hash = 1L << key.hashCode();
      if ((hashes & hash) == 0 || !recurs(attributes, at)) {
        put(' ');
        put(key);
        put('=');
        put('"');
        putEscaped(attributes.getValue(at));
        put('"');
      }
      hashes |= hash;
    }
    put('>');
    if (name.equals("text")) {
      depthInText = 1;
      put("<word>");
    }
  }

  private static boolean recurs(Attributes attributes, int at) {
    for (int later = at + 1; later < attributes.getLength(); later++) {
      if (attributes.getQName(later).equals(attributes.getQName(at))) {
        return true;
      }
    }
    return false;
  }

  @Override
  public void endElement(String uri, String localName, String name) throws SAXException {
    if (depthInText > 0) {
      if (--depthInText > 0) {
        return;
      }
      put("</word>");
    }
    put("</");
    put(name);
    put('>');
    if (length >= BATCH) {
      flush();
    }
  }

  @Override
  public void characters(char[] text, int start, int count) {
    putEscaped(new String(text, start, count));
  }

  /** FOP gives its version in a comment. */
  @Override
  public void comment(char[] text, int start, int count) {
    put("<!--");
    put(new String(text, start, count));
    put("-->");
  }

  @Override
  public void endDocument() throws SAXException {
    flush();
  }

  private void putEscaped(String text) {
    for (int at = 0; at < text.length(); at++) {
      char letter = text.charAt(at);
      if (letter < ' ' || letter == '"' || letter == '&' || letter == '<' || letter == '>') {
        put("&#");
        put(Integer.toString(letter));
        put(';');
      } else {
        put(letter);
      }
    }
  }

  private void put(String text) {
    reserve(text.length());
    text.getChars(0, text.length(), pending, length);
    length += text.length();
  }

  private void put(char letter) {
    reserve(1);
    pending[length++] = letter;
  }

  private void reserve(int more) {
    if (length + more > pending.length) {
      pending = java.util.Arrays.copyOf(pending, 2 * (length + more));
    }
  }

  private void flush() throws SAXException {
    try {
      out.write(pending, 0, length);
      out.flush();
      length = 0;
    } catch (IOException cause) {
      throw new SAXException(cause);
    }
  }
}
