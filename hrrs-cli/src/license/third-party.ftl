HRRS is under the Apache License 2.0. hrrs.jar bundles the libraries below, and the other two jars some of them.
The licence texts and notices that they ship are kept, in this directory and at the top of the jar.
<#list dependencyMap as entry>
<#assign library = entry.getKey()/>

${library.groupId}:${library.artifactId}:${library.version}
<#list library.licenses as license>
  ${license.name}<#if license.url??>, ${license.url}</#if>
</#list>
</#list>
