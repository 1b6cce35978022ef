<?xml version="1.0" encoding="utf-8"?>
<feed xmlns="http://www.w3.org/2005/Atom">
<id>urn:uuid:{{ site }}</id>
<title>Greenshoots</title>
<author><name>Greenshoots</name></author>
<updated>{{ editions[0].written.isoformat() }}</updated>
<link rel="self" href="{{ base }}feed.xml"/>
<link href="{{ base }}index.html"/>
{% for one in editions %}
<entry>
<id>urn:greenshoots:{{ site }}:{{ one.id }}</id>
<title type="text">{{ one.headline }}</title>
<updated>{{ one.written.isoformat() }}</updated>
<link href="{{ base }}{{ one.monitor | part }}/index.html"/>
<link rel="enclosure" type="application/pdf" href="{{ base }}{{ one.monitor | part }}/archive/{{ one.id }}.pdf"/>
<summary type="text">{{ one.summary }} {{ one.source }}</summary>
</entry>
{% endfor %}
</feed>
