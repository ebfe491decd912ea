package dev.hrrs.testing;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.Socket;
import java.nio.ByteBuffer;

/**
 * Has a server speak h2c, and answer with scripted frames. It reads no header, and keeps no body.
 */
public final class Http2Script implements SocketServer.Script {

  private static final int PREFACE_BYTES = 24;
  private static final int DATA = 0;
  private static final int HEADERS = 1;
  private static final int RST_STREAM = 3;
  private static final int SETTINGS = 4;
  private static final int GOAWAY = 7;
  private static final int END_STREAM = 1;
  private static final int END_HEADERS = 4;
  private static final byte STATUS_200 = (byte) 0x88;

  /** Hears of each request, when it has ended. */
  @FunctionalInterface
  public interface Responder {
    void answer(Stream request) throws IOException;
  }

  /** Connections are numbered from 1. */
  public record Stream(Socket socket, int connection, int id) {

    public void succeed() throws IOException {
      send(socket, HEADERS, END_STREAM | END_HEADERS, id, new byte[] {STATUS_200});
    }

    /** Sends a head and these bytes of a body, and does not end it. */
    public void begin(byte[] body) throws IOException {
      send(socket, HEADERS, END_HEADERS, id, new byte[] {STATUS_200});
      send(socket, DATA, 0, id, body);
    }

    public void reset(int code) throws IOException {
      send(socket, RST_STREAM, 0, id, ByteBuffer.allocate(4).putInt(code).array());
    }

    public void goAway(int lastProcessedId) throws IOException {
      send(socket, GOAWAY, 0, 0, ByteBuffer.allocate(8).putInt(lastProcessedId).array());
    }
  }

  private final Responder responder;

  public Http2Script(Responder responder) {
    this.responder = responder;
  }

  @Override
  public void serve(Socket socket, int number) throws IOException {
    send(socket, SETTINGS, 0, 0, new byte[0]);
    DataInputStream in = new DataInputStream(socket.getInputStream());
    in.skipNBytes(PREFACE_BYTES);
    while (true) {
      int lengthAndType = in.readInt();
      int flags = in.readUnsignedByte();
      int id = in.readInt();
      in.skipNBytes(lengthAndType >>> 8);
      int type = lengthAndType & 0xff;
      if (type == SETTINGS && flags == 0) {
        send(socket, SETTINGS, 1, 0, new byte[0]);
      } else if ((type == HEADERS || type == DATA) && (flags & END_STREAM) != 0) {
        responder.answer(new Stream(socket, number, id));
      }
    }
  }

  private static void send(Socket socket, int type, int flags, int id, byte[] payload)
      throws IOException {
    socket
        .getOutputStream()
        .write(
            ByteBuffer.allocate(9 + payload.length)
                .putInt(payload.length << 8 | type)
                .put((byte) flags)
                .putInt(id)
                .put(payload)
                .array());
  }
}
