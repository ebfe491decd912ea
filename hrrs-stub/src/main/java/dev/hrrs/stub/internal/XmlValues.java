package dev.hrrs.stub.internal;

import dev.hrrs.streams.spi.FieldValues;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * The values of an XML document, whatever its prefixes, its indentation and the order of its
 * attributes.
 */
final class XmlValues {
  private static final int MAX_DEPTH = 100;
  private final List<CallValue> values = new ArrayList<>();

  private XmlValues() {}

  /** Empty for anything else, and for a document with a DTD, which is never read. */
  static List<CallValue> of(byte[] bytes) {
    if (bytes.length == 0
        || bytes[0] != '<'
        || !(FieldValues.textOrBytes(bytes, 0, bytes.length) instanceof String text)) {
      return List.of();
    }
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    try {
      XMLStreamReader reader = factory.createXMLStreamReader(new StringReader(text));
      XmlValues document = new XmlValues();
      reader.nextTag();
      document.addElement(reader, "/" + reader.getLocalName(), 0);
      while (reader.hasNext()) {
        reader.next();
      }
      return document.values;
    } catch (XMLStreamException other) {
      return List.of();
    }
  }

  private void addElement(XMLStreamReader reader, String path, int depth)
      throws XMLStreamException {
    if (depth > MAX_DEPTH) {
      throw new XMLStreamException("too deep");
    }
    String name = reader.getLocalName();
    if (reader.getNamespaceURI() != null) {
      values.add(new CallValue(path + "/@xmlns", "", reader.getNamespaceURI()));
    }
    IntStream.range(0, reader.getAttributeCount())
        .mapToObj(
            i ->
                new CallValue(
                    path + "/@" + reader.getAttributeName(i),
                    reader.getAttributeLocalName(i),
                    reader.getAttributeValue(i)))
        .sorted(Comparator.comparing(CallValue::path))
        .forEach(values::add);
    StringBuilder text = new StringBuilder();
    int children = 0;
    while (reader.next() != XMLStreamConstants.END_ELEMENT) {
      if (reader.isStartElement()) {
        addElement(reader, path + "/" + reader.getLocalName() + "[" + ++children + "]", depth + 1);
      } else if (reader.isCharacters()) {
        text.append(reader.getText());
      }
    }
    if (children == 0 || !text.toString().isBlank()) {
      values.add(new CallValue(path, name, text.toString()));
    }
  }
}
