<?xml version="1.0" encoding="UTF-8"?>
<!-- Copies sources for Servlet 6 as sources for Servlet 4, without what stands between the comments "Since Servlet 6 {" and "}". -->
<project default="derive">
  <target name="derive">
    <delete dir="${to}" quiet="true"/>
    <copy todir="${to}" encoding="UTF-8">
      <fileset dir="${from}"/>
      <filterchain>
        <tokenfilter>
          <filetokenizer/>
          <replaceregex pattern="// Since Servlet 6 \{.*?// \}" replace="" flags="gs"/>
          <replaceregex pattern="import (jakarta\.servlet\.ServletConnection|org\.eclipse\.jetty|io\.undertow)[\w.]*;" replace="" flags="g"/>
          <replacestring from="jakarta.servlet" to="javax.servlet"/>
        </tokenfilter>
      </filterchain>
    </copy>
  </target>
</project>
