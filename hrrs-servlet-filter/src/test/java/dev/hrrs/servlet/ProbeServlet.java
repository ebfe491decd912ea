package dev.hrrs.servlet;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpUpgradeHandler;
import jakarta.servlet.http.Part;
import jakarta.servlet.http.WebConnection;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;

/** Uses the servlet API in every way that the path names, and answers with what it saw. */
final class ProbeServlet extends HttpServlet {
  final BlockingQueue<String> events = new LinkedBlockingQueue<>();
  final Semaphore nextEvent = new Semaphore(0);

  /** An earlier filter that has the container parse the body, as a CSRF check does. */
  static void parseEarly(ServletRequest request, ServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    if (((HttpServletRequest) request).getHeader("X-Parse-Early") != null) {
      request.getParameter("token");
    }
    chain.doFilter(
        ((HttpServletRequest) request).getHeader("X-Cache-Early") == null
            ? request
            : cached((HttpServletRequest) request),
        response);
  }

  /** Gives the whole body to each reader anew. */
  private static HttpServletRequest cached(HttpServletRequest request) throws IOException {
    String body = new String(request.getInputStream().readAllBytes(), ISO_8859_1);
    return new HttpServletRequestWrapper(request) {
      @Override
      public BufferedReader getReader() {
        return new BufferedReader(new StringReader(body));
      }
    };
  }

  @Override
  protected void service(HttpServletRequest request, HttpServletResponse response)
      throws IOException, ServletException {
    String path =
        request.getAttribute(RequestDispatcher.INCLUDE_PATH_INFO) instanceof String included
            ? included
            : request.getPathInfo();
    if (path.startsWith("/async")) {
      AsyncProbes.serve(path, request, response);
    } else if (path.startsWith("/in/")) {
      String seen = read(path.substring(4), request);
      response.setContentType("text/plain;charset=UTF-8");
      response.getOutputStream().write(seen.getBytes(UTF_8));
    } else {
      respond(path, request, response);
    }
  }

  private String read(String way, HttpServletRequest request) throws IOException, ServletException {
    StringBuilder seen =
        new StringBuilder(
            request.getMethod() + " " + Collections.list(request.getHeaders("X-Twice")) + " ");
    switch (way) {
      case "stream" ->
          seen.append(HexFormat.of().formatHex(request.getInputStream().readAllBytes()));
      case "bytes" -> {
        for (int value = request.getInputStream().read();
            value >= 0;
            value = request.getInputStream().read()) {
          seen.append(value).append(',');
        }
      }
      case "lines" -> {
        byte[] line = new byte[100];
        for (int count; (count = request.getInputStream().readLine(line, 0, line.length)) > 0; ) {
          seen.append('<').append(new String(line, 0, count, UTF_8)).append('>');
        }
      }
      case "reader" -> seen.append(request.getReader().lines().toList());
      case "twice" ->
          seen.append(request.getReader().readLine()).append(request.getReader().readLine());
      case "part" -> seen.append(new String(request.getInputStream().readNBytes(3), UTF_8));
      case "both" -> {
        seen.append(request.getReader().readLine());
        try {
          request.getInputStream();
        } catch (IllegalStateException expected) {
          seen.append(" refused");
        }
      }
      case "form" ->
          new TreeMap<>(request.getParameterMap())
              .forEach((name, values) -> seen.append(name).append(List.of(values)));
      case "parts" -> {
        for (Part part : request.getParts()) {
          seen.append(
              Arrays.asList(
                  part.getName(),
                  part.getSubmittedFileName(),
                  part.getContentType(),
                  new String(part.getInputStream().readAllBytes(), ISO_8859_1)));
          part.delete();
        }
      }
      case "broken" -> {
        try {
          request.getInputStream().readAllBytes();
        } catch (IOException hungUp) {
          events.add(hungUp.getClass().getName());
          throw hungUp;
        }
      }
      default -> {}
    }
    return seen.toString();
  }

  private void respond(String path, HttpServletRequest request, HttpServletResponse response)
      throws IOException, ServletException {
    switch (path) {
      case "/writer" -> {
        response.setContentType("text/plain;charset=" + request.getQueryString());
        response.setLocale(Locale.GERMANY);
        response.addHeader("X-Twice", "1");
        response.addHeader("X-Twice", "2");
        PrintWriter writer = response.getWriter();
        writer.println("Zoë");
        writer.write('\ud83d');
        writer.write('\udc35');
        writer.printf(" %.1f %b", 1.5, writer.checkError());
      }
      case "/print" -> {
        response.setCharacterEncoding("UTF-8");
        response.getOutputStream().println("Zoë");
      }
      case "/reset", "/reset-buffer" -> {
        response.setHeader("X-Twice", "before");
        response.getOutputStream().print("gone");
        if (path.equals("/reset")) {
          response.reset();
        } else {
          response.resetBuffer();
        }
        response.getOutputStream().print("kept");
      }
      case "/large" -> {
        response.setContentType("text/plain");
        response.getWriter().print("0123456789".repeat(30_000));
      }
      case "/redirect" -> {
        response.getWriter().print("gone");
        response.sendRedirect("/elsewhere");
      }
      case "/error" -> {
        response.getWriter().print("gone");
        response.sendError(Integer.parseInt(request.getQueryString()));
      }
      case "/throw" -> throw new IllegalStateException("planned");
      case "/throw-paged" -> throw new UnsupportedOperationException("planned");
      case "/throw-late" -> {
        response.setStatus(202);
        response.setContentLength(2);
        response.getOutputStream().print("ok");
        response.flushBuffer();
        throw new IllegalStateException("planned");
      }
      case "/forward" -> {
        response.getWriter().print("gone");
        request.getRequestDispatcher("/included").forward(request, response);
      }
      case "/include" -> {
        response.getWriter().print("before ");
        if (request.getDispatcherType() == DispatcherType.REQUEST) {
          request
              .getRequestDispatcher(
                  Objects.requireNonNullElse(request.getQueryString(), "/included"))
              .include(request, response);
          response.getWriter().print(" after");
        }
      }
      case "/meddling" -> {
        response.setContentLength(2);
        response.setHeader("Content-Length", "3");
        response.sendRedirect("/elsewhere");
        response.getWriter().print("included");
      }
      case "/forward-form" ->
          request.getRequestDispatcher("/in/form?added=1&a=0").forward(request, response);
      case "/events" -> {
        response.setContentType("text/event-stream");
        for (String event : List.of("data: 1\n\n", "data: 2\n\n")) {
          response.getWriter().print(event);
          response.getWriter().flush();
          nextEvent.acquireUninterruptibly();
        }
      }
      case "/upgrade" -> {
        response.setStatus(101);
        response.setHeader("Upgrade", "greeting");
        response.setHeader("Connection", "Upgrade");
        request.upgrade(Greeting.class);
      }
      default -> response.getWriter().print(request.getDispatcherType() + " " + path);
    }
  }

  /** The other protocol. */
  public static final class Greeting implements HttpUpgradeHandler {
    @Override
    public void init(WebConnection connection) {
      try {
        connection.getOutputStream().write("hello".getBytes(UTF_8));
        connection.getOutputStream().flush();
      } catch (IOException failure) {
        throw new UncheckedIOException(failure);
      }
    }

    @Override
    public void destroy() {}
  }
}
